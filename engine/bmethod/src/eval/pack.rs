//! Values as the small numbers that the state store packs.

use std::collections::HashMap;

use super::Value;

const SMALL: std::ops::Range<i64> = 0..1 << 60;
const TABLE_BYTES_A_VALUE: usize = 64;

/// The two lowest bits of a field tell its kind. Anything but a small scalar is kept once, in a table.
#[derive(Default)]
pub struct Packer {
    numbers: HashMap<Value, u64>,
    values: Vec<Value>,
    bytes: usize,
}

impl Packer {
    #[inline]
    pub fn pack(&mut self, value: &Value) -> u64 {
        match *value {
            Value::Int(number) if SMALL.contains(&number) => (number as u64) << 2,
            Value::Bool(truth) => u64::from(truth) << 2 | 1,
            Value::Element(index) => u64::from(index) << 2 | 2,
            _ => self.number(value) << 2 | 3,
        }
    }

    #[inline]
    pub fn unpack(&self, field: u64) -> Value {
        match (field >> 2, field & 3) {
            (number, 0) => Value::Int(number as i64),
            (truth, 1) => Value::Bool(truth == 1),
            (index, 2) => Value::Element(index as u32),
            (number, _) => self.values[number as usize].clone(),
        }
    }

    pub fn bytes(&self) -> usize {
        self.bytes
    }

    fn number(&mut self, value: &Value) -> u64 {
        *self.numbers.entry(value.clone()).or_insert_with(|| {
            self.bytes += value.bytes() + TABLE_BYTES_A_VALUE;
            self.values.push(value.clone());
            self.values.len() as u64 - 1
        })
    }
}
