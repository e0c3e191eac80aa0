//! The names of display lists, which come in consecutive ranges.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::Node;
use crate::error::non_negative;
use crate::{Context, GlError, Name, Result};

/// A list for every Unicode character, with room to spare.
const LARGEST_RANGE: u32 = 1 << 22;

#[derive(Default)]
pub(crate) struct ListTable {
    lists: BTreeMap<Name, Arc<[Node]>>,
    labels: BTreeMap<Name, Vec<u8>>,
}

impl ListTable {
    pub(super) fn get(&self, name: Name) -> Option<Arc<[Node]>> {
        self.lists.get(&name).cloned()
    }

    pub(super) fn insert(&mut self, name: Name, nodes: Vec<Node>) {
        self.lists.insert(name, nodes.into());
    }

    pub fn label(&mut self, name: Name) -> Option<&mut Vec<u8>> {
        self.lists.contains_key(&name).then(|| self.labels.entry(name).or_default())
    }

    /// The first of `count` unused names: after all others if there is room, and else in the first gap.
    fn free_range(&self, count: u32) -> Option<Name> {
        let last = self.lists.last_key_value().map_or(0, |(name, _)| *name);
        if last.checked_add(count).is_some() {
            return Some(last + 1);
        }
        let mut gaps = [&0].into_iter().chain(self.lists.keys()).zip(self.lists.keys());
        gaps.find(|(before, after)| *after - *before > count).map(|(before, _)| before + 1)
    }
}

impl Context {
    pub fn gen_lists(&mut self, range: i32) -> Result<Name> {
        let count = non_negative("range", range)?;
        if count > LARGEST_RANGE {
            return Err(GlError::out_of_memory(format_args!("{count} lists")));
        }
        let mut table = self.shared.lists.write();
        let Some(first) = table.free_range(count).filter(|_| count > 0) else { return Ok(0) };
        table.lists.extend((0..count).map(|index| (first + index, Arc::default())));
        Ok(first)
    }

    pub fn delete_lists(&mut self, first: Name, range: i32) -> Result<()> {
        let Some(after_first) = non_negative::<u32>("range", range)?.checked_sub(1) else { return Ok(()) };
        let mut table = self.shared.lists.write();
        while let Some((&name, _)) = table.lists.range(first..=first.saturating_add(after_first)).next() {
            table.lists.remove(&name);
            table.labels.remove(&name);
        }
        Ok(())
    }

    pub fn is_list(&mut self, name: Name) -> Result<bool> {
        Ok(self.shared.lists.read().lists.contains_key(&name))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_gap_is_found_when_the_last_name_is_taken() {
        let mut table = ListTable::default();
        [3, 7, Name::MAX].into_iter().for_each(|name| table.insert(name, Vec::new()));
        assert_eq!([2, 3, 4].map(|count| table.free_range(count)), [Some(1), Some(4), Some(8)]);
    }
}
