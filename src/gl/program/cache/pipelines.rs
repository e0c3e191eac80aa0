//! Keeps the driver's pipeline cache on disk, in one entry for each program and driver.
//!
//! Many programs exit without destroying their context, so the entry is also written between frames, at growing
//! intervals, whenever there are new pipelines.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, LazyLock, Weak};
use std::time::{Duration, Instant};
use std::{env, thread};

use parking_lot::Mutex;
use tachylite_vulkan::{Device, spawn_worker};
use xxhash_rust::xxh3::xxh3_64;

use super::store::Store;
use super::{FOLDER, digest};

const STORE_BYTES: u64 = 256 << 20;
/// The driver's cache only grows, so past this size the entry starts again.
const ENTRY_BYTES: usize = 64 << 20;
const FIRST_INTERVAL: Duration = Duration::from_secs(1);
const LONGEST_INTERVAL: Duration = Duration::from_secs(60);

static STORE: LazyLock<Option<Store>> =
    LazyLock::new(|| Some(Store::new(FOLDER.as_ref()?.join("pipelines"), STORE_BYTES, 1)));

/// The contexts of a device share one, and the last of them to go writes it once more.
pub(in crate::program) struct PipelineFile {
    store: &'static Store,
    device: Arc<Device>,
    key: u128,
    /// The device's count of pipelines at the last save.
    pipelines_saved: AtomicU64,
    last_save: Mutex<Save>,
}

struct Save {
    time: Instant,
    next_interval: Duration,
    /// Pipelines that came out of the cache leave its data as it was.
    checksum: u64,
}

impl PipelineFile {
    /// `None` if there is no disk cache.
    pub fn open(device: &Arc<Device>) -> Option<Arc<Self>> {
        static OPEN: Mutex<Vec<Weak<PipelineFile>>> = Mutex::new(Vec::new());
        let store = STORE.as_ref()?;
        let mut open = OPEN.lock();
        open.retain(|file| file.strong_count() > 0);
        open.iter().filter_map(Weak::upgrade).find(|file| Arc::ptr_eq(&file.device, device)).or_else(|| {
            let file = Arc::new(Self::load(store, device));
            open.push(Arc::downgrade(&file));
            Some(file)
        })
    }

    fn load(store: &'static Store, device: &Arc<Device>) -> Self {
        let info = device.info();
        let key = digest((
            env::current_exe().ok(),
            info.vendor_id,
            info.device_id,
            info.driver_version,
            info.pipeline_cache_uuid,
        ));
        let data = store.read(key).unwrap_or_default();
        device.merge_pipeline_cache(&data);
        Self {
            store,
            device: device.clone(),
            key,
            pipelines_saved: device.pipelines_created().into(),
            last_save: Mutex::new(Save {
                time: Instant::now(),
                next_interval: FIRST_INTERVAL,
                checksum: xxh3_64(&data),
            }),
        }
    }

    /// The frame does not wait for the disk.
    pub fn end_frame(&self) {
        let is_due = |save: &Save| save.time.elapsed() >= save.next_interval;
        if self.has_new_pipelines()
            && is_due(&self.last_save.lock())
            && let Some(data) = self.take_new_data()
        {
            let (store, key) = (self.store, self.key);
            _ = spawn_worker(thread::Builder::new().name("tachylite-cache".into()), move || store.write(key, &data));
        }
    }

    fn has_new_pipelines(&self) -> bool {
        self.device.pipelines_created() != self.pipelines_saved.load(Ordering::Relaxed)
    }

    fn take_new_data(&self) -> Option<Vec<u8>> {
        let mut last = self.last_save.lock();
        self.pipelines_saved.store(self.device.pipelines_created(), Ordering::Relaxed);
        (last.time, last.next_interval) = (Instant::now(), LONGEST_INTERVAL.min(2 * last.next_interval));
        let data = self.device.pipeline_cache_data().ok()?;
        let data = if data.len() > ENTRY_BYTES { Vec::new() } else { data };
        let checksum = xxh3_64(&data);
        (std::mem::replace(&mut last.checksum, checksum) != checksum).then_some(data)
    }
}

impl Drop for PipelineFile {
    fn drop(&mut self) {
        if self.has_new_pipelines()
            && let Some(data) = self.take_new_data()
        {
            self.store.write(self.key, &data);
        }
    }
}
