//! A JSON list that cannot exhaust the memory, however long it is.

use std::fmt;
use std::marker::PhantomData;
use std::ops::Deref;

use serde::de::{Deserialize, Deserializer, Error, IgnoredAny, SeqAccess, Visitor};

/// The first `KEPT` items of a list. The others are only counted.
pub(super) struct List<T, const KEPT: usize = { usize::MAX }> {
    items: Vec<T>,
    pub(super) count: usize,
}

impl<T, const KEPT: usize> Default for List<T, KEPT> {
    fn default() -> Self {
        Self { items: Vec::new(), count: 0 }
    }
}

impl<T, const KEPT: usize> Deref for List<T, KEPT> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.items
    }
}

impl<'de, T: Deserialize<'de>, const KEPT: usize> Deserialize<'de> for List<T, KEPT> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_seq(Collector(PhantomData))
    }
}

struct Collector<L>(PhantomData<L>);

impl<'de, T: Deserialize<'de>, const KEPT: usize> Visitor<'de> for Collector<List<T, KEPT>> {
    type Value = List<T, KEPT>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a list")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Self::Value, A::Error> {
        let mut items = Vec::new();
        while items.len() < KEPT {
            let Some(item) = list.next_element()? else {
                return Ok(List { count: items.len(), items });
            };
            items
                .try_reserve(1)
                .map_err(|_| Error::custom("the list is too long for the memory"))?;
            items.push(item);
        }
        let mut count = KEPT;
        while list.next_element::<IgnoredAny>()?.is_some() {
            count += 1;
        }
        Ok(List { items, count })
    }
}
