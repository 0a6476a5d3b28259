//! Indices that cannot be mistaken for those of another list.

/// Declares an index of 32 bits.
macro_rules! index_type {
    ($(#[$attribute:meta])* $name:ident) => {
        $(#[$attribute])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
        pub(crate) struct $name(u32);

        impl $name {
            #[inline(always)]
            pub const fn new(position: usize) -> Self {
                Self(position as u32)
            }

            #[inline(always)]
            pub const fn get(self) -> usize {
                self.0 as usize
            }
        }
    };
}
pub(crate) use index_type;
