//! Memory that the X server maps too (MIT-SHM), so that a frame reaches it without crossing the socket.

use std::fs::File;
use std::os::fd::{AsRawFd, FromRawFd};
use std::ptr::{self, NonNull};
use std::sync::Arc;

use x11rb::connection::Connection;
use x11rb::protocol::shm::ConnectionExt;
use x11rb::xcb_ffi::XCBConnection;

/// The largest page size in use, which is also enough for any device that imports host memory.
const ALIGNMENT: usize = 1 << 16;

pub(super) struct Segment {
    connection: Arc<XCBConnection>,
    pub id: u32,
    pub address: NonNull<u8>,
    pub length: usize,
}

// SAFETY: the mapping belongs to the value, not to a thread.
unsafe impl Send for Segment {}
// SAFETY: the value itself only hands out the address.
unsafe impl Sync for Segment {}

impl Segment {
    /// `None` where the server is on another machine, or lacks the extension.
    pub fn new(connection: &Arc<XCBConnection>, length: usize) -> Option<Self> {
        let version = connection.shm_query_version().ok()?.reply().ok()?;
        // Unlike a System V segment, a descriptor works across containers and cannot leak. Sending one over TCP
        // would break the connection.
        if (version.major_version, version.minor_version) < (1, 2) || !is_local(connection) {
            return None;
        }
        let length = length.checked_next_multiple_of(ALIGNMENT)?;
        // SAFETY: the name is a C string.
        let descriptor = unsafe { libc::memfd_create(c"tachylite frame".as_ptr(), libc::MFD_CLOEXEC) };
        // SAFETY: the descriptor is new, so nothing else owns it.
        let file = (descriptor >= 0).then(|| unsafe { File::from_raw_fd(descriptor) })?;
        file.set_len(length as u64).ok()?;
        let id = connection.generate_id().ok()?;
        let access = libc::PROT_READ | libc::PROT_WRITE;
        // SAFETY: a new mapping of our own file, at an address of the kernel's choice.
        let address = unsafe { libc::mmap(ptr::null_mut(), length, access, libc::MAP_SHARED, descriptor, 0) };
        let address = NonNull::new(address.cast()).filter(|_| address != libc::MAP_FAILED)?;
        let segment = Self { connection: connection.clone(), id, address, length };
        connection.shm_attach_fd(id, file, true).ok()?.check().ok()?;
        Some(segment)
    }
}

impl Drop for Segment {
    fn drop(&mut self) {
        if let Ok(request) = self.connection.shm_detach(self.id) {
            request.ignore_error();
        }
        _ = self.connection.flush();
        // SAFETY: this is the mapping made in `new`, and its users hold the segment.
        unsafe { libc::munmap(self.address.as_ptr().cast(), self.length) };
    }
}

fn is_local(connection: &XCBConnection) -> bool {
    let mut domain: libc::c_int = 0;
    let mut size = size_of_val(&domain) as libc::socklen_t;
    // SAFETY: the option is an int, and both pointers are to locals.
    let status = unsafe {
        libc::getsockopt(connection.as_raw_fd(), libc::SOL_SOCKET, libc::SO_DOMAIN, (&raw mut domain).cast(), &mut size)
    };
    status == 0 && domain == libc::AF_UNIX
}
