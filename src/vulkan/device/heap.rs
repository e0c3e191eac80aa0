//! Keeps the C library from giving a software rasterizer's memory back to the kernel after every pass.
//!
//! lavapipe takes megabytes from `malloc` for each pass and frees them at its end. glibc then trims the heap, and the
//! next pass spends more time on page faults than on drawing. But glibc keeps twice the size of the largest mapped
//! block that was ever freed, unless the program has chosen a threshold of its own. So one such block is freed here.

const BLOCK_SIZE: usize = 16 << 20;

pub(super) fn keep_freed_memory() {
    // SAFETY: the block, which may be null, is only freed. Since it is never touched, it takes no memory.
    unsafe { libc::free(std::hint::black_box(libc::malloc(BLOCK_SIZE))) };
}
