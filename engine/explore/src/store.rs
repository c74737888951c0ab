//! A set of states, each packed into as few bits as its fields have needed so far.

use crate::Stop;

/// States are numbered from 0 in the order in which they are first added.
pub type StateId = u32;

const VACANT: u32 = u32::MAX;
const MAX_STATES: usize = 1 << 30;
const FIRST_TABLE: usize = 64;
/// States lie in blocks, so that growing never copies them or reserves much more than they need.
const BLOCK: usize = 1 << 12;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Added {
    pub id: StateId,
    pub is_new: bool,
}

#[derive(Clone, Copy)]
struct Field {
    word: usize,
    shift: u32,
    mask: u64,
}

/// Where each field lies. No field straddles two words.
struct Layout {
    fields: Vec<Field>,
    words: usize,
}

impl Layout {
    fn new(widths: impl Iterator<Item = u32>) -> Self {
        let (mut word, mut shift) = (0, 0);
        let place = |width: u32| {
            if shift + width > u64::BITS {
                (word, shift) = (word + 1, 0);
            }
            shift += width;
            Field { word, shift: shift - width, mask: u64::MAX >> (u64::BITS - width) }
        };
        let fields = widths.map(place).collect();
        Self { fields, words: word + 1 }
    }

    /// Whether every value fitted.
    #[inline]
    fn pack(&self, state: &[u64], packed: &mut [u64]) -> bool {
        let (mut excess, mut bits) = (0, 0);
        for (field, &value) in self.fields.iter().zip(state) {
            excess |= value & !field.mask;
            bits = if field.shift == 0 { value } else { bits | value << field.shift };
            packed[field.word] = bits;
        }
        excess == 0
    }

    #[inline]
    fn unpack(&self, packed: &[u64], state: &mut [u64]) {
        for (field, value) in self.fields.iter().zip(state) {
            *value = packed[field.word] >> field.shift & field.mask;
        }
    }
}

pub struct Store {
    layout: Layout,
    blocks: Vec<Vec<u64>>,
    len: usize,
    /// Open addressing, with a power of two as its length. The bits of an entry that a state's number
    /// cannot need repeat its hash, which saves most looks at other states.
    table: Vec<u32>,
    packed: Vec<u64>,
    memory_bytes: usize,
}

impl Store {
    /// An empty store for states of `fields` fields, which refuses to grow past `memory_bytes`.
    pub fn new(fields: usize, memory_bytes: usize) -> Self {
        let layout = Layout::new(std::iter::repeat_n(1, fields));
        let packed = vec![0; layout.words];
        Self {
            layout,
            blocks: Vec::new(),
            len: 0,
            table: vec![VACANT; FIRST_TABLE],
            packed,
            memory_bytes,
        }
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The memory that the store has reserved.
    pub fn bytes(&self) -> usize {
        self.blocks.len() * BLOCK * self.layout.words * 8 + self.table.len() * 4
    }

    pub fn add(&mut self, state: &[u64]) -> Result<Added, Stop> {
        assert_eq!(state.len(), self.layout.fields.len());
        if !self.layout.pack(state, &mut self.packed) {
            self.widen(state)?;
        }
        let hash = hash(&self.packed);
        let mut slot = match self.find(hash) {
            Ok(id) => return Ok(Added { id, is_new: false }),
            Err(vacant) => vacant,
        };
        if self.len * 8 >= self.table.len() * 5 {
            self.afford(self.table.len() * 4)?;
            self.index(self.table.len() * 2);
            slot = self.vacancy(hash);
        }
        if self.len.is_multiple_of(BLOCK) {
            self.afford(BLOCK * self.layout.words * 8)?;
            self.blocks.push(Vec::with_capacity(BLOCK * self.layout.words));
        }
        let id = self.len as StateId;
        self.blocks[self.len / BLOCK].extend_from_slice(&self.packed);
        self.enter(slot, hash, id);
        self.len += 1;
        Ok(Added { id, is_new: true })
    }

    /// Writes the fields of state `id` to `state`.
    pub fn read(&self, id: StateId, state: &mut [u64]) {
        self.layout.unpack(self.words_of(id), state);
    }

    pub(crate) fn limit_memory(&mut self, memory_bytes: usize) {
        self.memory_bytes = memory_bytes;
    }

    fn afford(&self, more: usize) -> Result<(), Stop> {
        let numbered = self.len < MAX_STATES;
        if numbered && self.bytes().saturating_add(more) <= self.memory_bytes {
            Ok(())
        } else {
            Err(Stop::Memory)
        }
    }

    #[inline]
    fn words_of(&self, id: StateId) -> &[u64] {
        let (id, words) = (id as usize, self.layout.words);
        &self.blocks[id / BLOCK][id % BLOCK * words..][..words]
    }

    /// The state that equals `self.packed`, or else the vacant slot where it belongs.
    #[inline]
    fn find(&self, hash: u32) -> Result<StateId, usize> {
        let mask = (self.table.len() - 1) as u32;
        let mut slot = hash & mask;
        loop {
            match self.table[slot as usize] {
                VACANT => return Err(slot as usize),
                entry
                    if (entry ^ hash) <= mask
                        && self.words_of(entry & mask).iter().eq(&self.packed) =>
                {
                    return Ok(entry & mask);
                }
                _ => slot = slot.wrapping_add(1) & mask,
            }
        }
    }

    fn vacancy(&self, hash: u32) -> usize {
        let mask = self.table.len() - 1;
        let mut slot = hash as usize & mask;
        while self.table[slot] != VACANT {
            slot = (slot + 1) & mask;
        }
        slot
    }

    fn enter(&mut self, slot: usize, hash: u32, id: StateId) {
        self.table[slot] = hash & !((self.table.len() - 1) as u32) | id;
    }

    fn index(&mut self, slots: usize) {
        // The old table goes first, so that the two never take memory together.
        self.table = Vec::new();
        self.table = vec![VACANT; slots];
        for id in 0..self.len as StateId {
            let hash = hash(self.words_of(id));
            self.enter(self.vacancy(hash), hash, id);
        }
    }

    /// Packs every state again, with room for `state` and some to spare, so that this stays rare.
    #[cold]
    fn widen(&mut self, state: &[u64]) -> Result<(), Stop> {
        let wider = Layout::new(self.layout.fields.iter().zip(state).map(|(field, &value)| {
            let needed = u64::BITS - value.leading_zeros();
            if value > field.mask {
                (needed + needed / 3).min(u64::BITS)
            } else {
                field.mask.count_ones()
            }
        }));
        self.afford(self.blocks.len() * BLOCK * wider.words.saturating_sub(self.layout.words) * 8)?;
        let mut fields = vec![0; state.len()];
        self.packed = vec![0; wider.words];
        for block in &mut self.blocks {
            let mut repacked = Vec::with_capacity(BLOCK * wider.words);
            for old in block.chunks(self.layout.words) {
                self.layout.unpack(old, &mut fields);
                wider.pack(&fields, &mut self.packed);
                repacked.extend_from_slice(&self.packed);
            }
            *block = repacked;
        }
        wider.pack(state, &mut self.packed);
        self.layout = wider;
        self.index(self.table.len());
        Ok(())
    }
}

#[inline]
fn hash(words: &[u64]) -> u32 {
    const ODD: u64 = 0x9e37_79b9_7f4a_7c15;
    let mix = |hash: u64| (hash ^ hash >> 32).wrapping_mul(ODD);
    (mix(words.iter().fold(0, |hash, &word| mix(hash ^ word))) >> 32) as u32
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn the_store_agrees_with_a_map_while_its_fields_widen(
            states in prop::collection::vec(prop::array::uniform5((0..3u64, 0..64u32)), 0..300)
        ) {
            let (mut store, mut map) = (Store::new(5, usize::MAX), BTreeMap::new());
            let states: Vec<_> = states.iter().map(|state| state.map(|(bits, shift)| bits << shift)).collect();
            for state in states.iter().chain(&states) {
                let fresh = map.len() as StateId;
                let id = *map.entry(*state).or_insert(fresh);
                prop_assert_eq!(store.add(state), Ok(Added { id, is_new: id == fresh }));
            }
            for (state, id) in map {
                let mut read = [0; 5];
                store.read(id, &mut read);
                prop_assert_eq!(read, state);
            }
        }
    }

    #[test]
    fn a_full_store_refuses_new_states_and_keeps_the_old() {
        let mut store = Store::new(2, 200_000);
        let refused = (0..).find(|&n| store.add(&[n, n % 7]).is_err()).unwrap();
        assert!(refused > 5_000 && store.bytes() <= 200_000);
        assert_eq!(store.add(&[4_999, 1]), Ok(Added { id: 4_999, is_new: false }));
    }

    #[test]
    fn there_is_one_state_of_no_fields() {
        let mut store = Store::new(0, usize::MAX);
        assert_eq!([store.add(&[]).unwrap().is_new, store.add(&[]).unwrap().is_new], [true, false]);
    }
}
