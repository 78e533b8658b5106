//! The numbers that costs are counted in.

/// A number that costs are counted in.
pub trait Cost: Copy + PartialOrd {
    /// The cost of doing nothing.
    const ZERO: Self;

    /// The sum. Integers saturate, so where no cost is negative, `MAX` can stand for "never".
    fn plus(self, other: Self) -> Self;
}

macro_rules! impl_cost {
    ($zero:literal, $plus:path: $($number:ty),*) => {$(
        impl Cost for $number {
            const ZERO: Self = $zero;

            #[inline]
            fn plus(self, other: Self) -> Self {
                $plus(self, other)
            }
        }
    )*};
}

impl_cost!(0, Self::saturating_add: u8, u16, u32, u64, u128, usize, i8, i16, i32, i64, i128, isize);
impl_cost!(0.0, std::ops::Add::add: f32, f64);
