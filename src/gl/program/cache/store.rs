//! A folder of cache entries that several processes share with no lock.
//!
//! An entry is one file, which appears whole by a rename and ends in a checksum. Keys spread the files evenly over
//! shards, so the size is capped by trimming just the shard that a write went to.

use std::fs::{self, DirBuilder, File};
use std::io::{self, Read};
use std::os::unix::fs::{DirBuilderExt, MetadataExt};
use std::path::{Path, PathBuf};
use std::process;
use std::sync::atomic::{AtomicU64, Ordering};

use xxhash_rust::xxh3::xxh3_64_with_seed;

use crate::program::executable::next_serial;

/// A process trims a shard at its first write there, and again whenever it has added this part of the shard's room.
const TRIMS_PER_FILLING: u64 = 8;
/// What a file takes at the least.
const BLOCK_BYTES: u64 = 4096;
/// Most entries are shorter.
const FIRST_READ_BYTES: usize = 16 << 10;

pub(super) struct Store {
    folder: PathBuf,
    shard_bytes: u64,
    /// For each shard, how much more may be written before it is trimmed.
    allowances: Vec<AtomicU64>,
}

impl Store {
    pub fn new(folder: PathBuf, bytes: u64, shards: u8) -> Self {
        Self { folder, shard_bytes: bytes / u64::from(shards), allowances: (0..shards).map(|_| 0.into()).collect() }
    }

    pub fn read(&self, key: u128) -> Option<Vec<u8>> {
        let mut bytes = read_whole(&self.path(key)).ok()?;
        let (payload, stored) = bytes.split_last_chunk()?;
        let (length, is_intact) = (payload.len(), *stored == checksum(key, payload));
        bytes.truncate(length);
        is_intact.then_some(bytes)
    }

    pub fn write(&self, key: u128, payload: &[u8]) {
        let size = (payload.len() as u64).next_multiple_of(BLOCK_BYTES);
        let allowance = &self.allowances[self.shard(key)];
        let refill = self.shard_bytes / TRIMS_PER_FILLING;
        let path = self.path(key);
        let shard = path.parent().unwrap_or(&self.folder);
        if size + refill > self.shard_bytes {
            return;
        }
        if allowance.fetch_update(Ordering::Relaxed, Ordering::Relaxed, |left| left.checked_sub(size)).is_err() {
            trim(shard, self.shard_bytes - refill - size);
            allowance.store(refill, Ordering::Relaxed);
        }
        if let Err(error) = write_whole(shard, &path, &[payload, &checksum(key, payload)].concat()) {
            log::debug!("cannot write {}: {error}", path.display());
        }
    }

    fn shard(&self, key: u128) -> usize {
        key as usize % self.allowances.len()
    }

    fn path(&self, key: u128) -> PathBuf {
        self.folder.join(format!("{:02x}/{key:032x}", self.shard(key)))
    }
}

/// The key is part of it, so that a file under another's name is not taken for it.
fn checksum(key: u128, payload: &[u8]) -> [u8; 8] {
    xxh3_64_with_seed(payload, key as u64).to_le_bytes()
}

/// A short read is taken for the end of the file, which saves two of five system calls. The checksum tells if it was not.
fn read_whole(path: &Path) -> io::Result<Vec<u8>> {
    let (mut file, mut bytes) = (File::open(path)?, vec![0; FIRST_READ_BYTES]);
    match file.read(&mut bytes)? {
        FIRST_READ_BYTES => _ = file.read_to_end(&mut bytes)?,
        length => bytes.truncate(length),
    }
    Ok(bytes)
}

fn write_whole(shard: &Path, path: &Path, bytes: &[u8]) -> io::Result<()> {
    let temporary = path.with_extension(format!("{}-{}", process::id(), next_serial()));
    let write = || fs::write(&temporary, bytes);
    let written =
        write().or_else(|_| DirBuilder::new().recursive(true).mode(0o700).create(shard).and_then(|()| write()));
    written.and_then(|()| fs::rename(&temporary, path)).inspect_err(|_| drop(fs::remove_file(&temporary)))
}

/// Removes the entries that were used longest ago, and never a file that is not named as ours are.
fn trim(shard: &Path, bytes: u64) {
    let is_ours = |path: &Path| {
        path.file_stem()
            .is_some_and(|stem| stem.len() == 32 && stem.as_encoded_bytes().iter().all(u8::is_ascii_hexdigit))
    };
    let entries = fs::read_dir(shard).into_iter().flatten().flatten();
    let mut files: Vec<_> = entries.filter_map(|entry| Some((entry.metadata().ok()?, entry.path()))).collect();
    files.retain(|(_, path)| is_ours(path));
    files.sort_by_key(|(file, _)| std::cmp::Reverse(file.accessed().ok().max(file.modified().ok())));
    let mut total = 0;
    for (file, path) in files {
        total += file.size().next_multiple_of(BLOCK_BYTES);
        if total > bytes {
            // Another process may have been quicker.
            _ = fs::remove_file(path);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn store(bytes: u64) -> (tempfile::TempDir, Store) {
        let folder = tempfile::tempdir().unwrap();
        let store = Store::new(folder.path().join("cache"), bytes, 1);
        (folder, store)
    }

    #[test]
    fn a_damaged_or_misplaced_entry_is_a_miss() {
        let (_folder, store) = store(1 << 20);
        store.write(1, b"payload");
        assert_eq!(store.read(1).as_deref(), Some(&b"payload"[..]));
        let file = fs::read(store.path(1)).unwrap();
        fs::write(store.path(2), &file).unwrap();
        assert_eq!(store.read(2), None);
        for index in 0..file.len() {
            let mut flipped = file.clone();
            flipped[index] ^= 1;
            for damaged in [&flipped[..], &file[..index]] {
                fs::write(store.path(1), damaged).unwrap();
                assert_eq!(store.read(1), None);
            }
        }
    }

    #[test]
    fn entries_around_the_first_read_come_back_whole() {
        let (_folder, store) = store(1 << 20);
        for length in FIRST_READ_BYTES - 9..FIRST_READ_BYTES - 6 {
            store.write(1, &vec![7; length]);
            assert_eq!(store.read(1), Some(vec![7; length]));
        }
    }

    #[test]
    fn the_size_stays_under_the_cap_and_other_files_stay() {
        let (_folder, store) = store(32 * BLOCK_BYTES);
        store.write(0, b"first");
        let stranger = store.path(0).with_file_name("notes.txt");
        fs::write(&stranger, "not an entry").unwrap();
        for key in 1..200 {
            store.write(key, b"payload");
            assert!(store.read(key).is_some() && (0..=key).filter_map(|key| store.read(key)).count() <= 32);
        }
        assert!(stranger.exists());
    }

    #[test]
    fn a_folder_that_cannot_be_made_keeps_nothing() {
        let (_folder, store) = store(1 << 20);
        fs::write(&store.folder, "a file").unwrap();
        store.write(1, b"payload");
        assert_eq!(store.read(1), None);
    }
}
