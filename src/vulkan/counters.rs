//! Counts of costly events, for tests and profiling.

/// What one recorder has done since it was made.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C)]
pub struct Counters {
    /// Including those of masked clears and of blits.
    pub draws: u64,
    pub render_passes: u64,
    pub submissions: u64,
    /// Pipelines that a draw had to compile.
    pub pipelines: u64,
    /// Barrier commands. They are counted at submission, so wait for the work first.
    pub barriers: u64,
    /// Waits for a result. Keeping the work in flight bounded does not count.
    pub waits: u64,
    /// Buffers and images that the recorder made for its own use.
    pub allocations: u64,
    /// Descriptor sets allocated.
    pub descriptor_sets: u64,
    /// Errors reported by the validation layer, in the whole process.
    pub validation_messages: u64,
}

impl Counters {
    /// The counter with this field name.
    pub fn get(&self, name: &str) -> Option<u64> {
        Some(match name {
            "draws" => self.draws,
            "render_passes" => self.render_passes,
            "submissions" => self.submissions,
            "pipelines" => self.pipelines,
            "barriers" => self.barriers,
            "waits" => self.waits,
            "allocations" => self.allocations,
            "descriptor_sets" => self.descriptor_sets,
            "validation_messages" => self.validation_messages,
            _ => return None,
        })
    }
}
