//! Per-voice state in structure-of-arrays form: every field is a SIMD vector, so one lane is one whole voice.
//!
//! Such state starts as zeros, and a voice can be cleared or moved without knowing what the fields mean.

use crate::fixed::Fixed;
use crate::simd::{Isa, Mask, Portable, V};

/// State that consists of vectors (rows). Declare it with [`per_voice!`](crate::per_voice!), which checks the fields.
///
/// # Safety
///
/// The type must consist of `V<I>` alone, at any depth.
pub unsafe trait PerVoice<I: Isa>: bytemuck::Pod {
    #[inline(always)]
    fn rows(&mut self) -> &mut [V<I>] {
        bytemuck::must_cast_slice_mut(std::slice::from_mut(self))
    }

    #[inline(always)]
    fn clear_lane(&mut self, lane: usize) {
        for row in self.rows() {
            row[lane] = 0;
        }
    }

    #[inline(always)]
    fn clear_lanes(&mut self, lanes: Mask<I>) {
        let kept = !lanes;
        for row in self.rows() {
            *row = kept.keep(*row);
        }
    }

    /// Replaces the upper lanes of `self` with the lower lanes of `other`.
    #[inline(always)]
    fn join_lower_halves(&mut self, other: &mut Self) {
        for (row, other) in self.rows().iter_mut().zip(other.rows()) {
            *row = V::from_halves(row.halves().0, other.halves().0);
        }
    }

    /// Fills both halves of `self` with the upper lanes of `other`.
    #[inline(always)]
    fn take_upper_half(&mut self, other: &mut Self) {
        for (row, other) in self.rows().iter_mut().zip(other.rows()) {
            *row = V::from_halves(other.halves().1, other.halves().1);
        }
    }

    /// Copies one voice from `source`, which is the same state type in vectors of any width.
    fn copy_lane<J: Isa, Source: PerVoice<J>>(&mut self, lane: usize, source: &Source, source_lane: usize) {
        const { assert!(size_of::<Self>() / I::LANES == size_of::<Source>() / J::LANES) };
        let source_rows: &[V<J>] = bytemuck::must_cast_slice(std::slice::from_ref(source));
        for (row, source_row) in self.rows().iter_mut().zip(source_rows) {
            row[lane] = source_row[source_lane];
        }
    }

    /// Copies every lane that both widths have, and clears the others.
    fn copy_lanes<J: Isa, Source: PerVoice<J>>(&mut self, source: &Source) {
        const { assert!(size_of::<Self>() / I::LANES == size_of::<Source>() / J::LANES) };
        let source_rows: &[V<J>] = bytemuck::must_cast_slice(std::slice::from_ref(source));
        for (row, source_row) in self.rows().iter_mut().zip(source_rows) {
            *row = V::load(source_row.as_slice());
        }
    }
}

// SAFETY: it is the vector itself.
unsafe impl<I: Isa> PerVoice<I> for V<I> {}
// SAFETY: it is a transparent wrapper of the vector.
unsafe impl<I: Isa> PerVoice<I> for Mask<I> {}
// SAFETY: it is a transparent wrapper of the vector.
unsafe impl<I: Isa, const F: i32> PerVoice<I> for Fixed<F, V<I>> {}
// SAFETY: an array has nothing between its elements.
unsafe impl<I: Isa, T: PerVoice<I>, const N: usize> PerVoice<I> for [T; N] {}

/// The state of a module that has none.
pub type Stateless<I> = [V<I>; 0];

/// Declares structs that implement [`PerVoice`]. A field that is not a vector does not compile:
///
/// ```compile_fail,E0277
/// use octavolt_dsp::{fixed::Unit, simd::V};
/// octavolt_dsp::per_voice! {
///     struct Fade<I> { level: Unit<V<I>>, speed: Unit }
/// }
/// ```
///
/// ```
/// use octavolt_dsp::{fixed::Unit, simd::V};
/// octavolt_dsp::per_voice! {
///     struct Fade<I> { level: Unit<V<I>>, speed: Unit<V<I>> }
/// }
/// ```
#[macro_export]
macro_rules! per_voice {
    ($(
        $(#[$attribute:meta])*
        $visibility:vis struct $name:ident<$isa:ident $(, $part:ident)*> {
            $($(#[$field_attribute:meta])* $field_visibility:vis $field:ident: $type:ty),+ $(,)?
        }
    )+) => {$(
        $(#[$attribute])*
        #[derive(Clone, Copy)]
        #[repr(C)]
        $visibility struct $name<$isa $(, $part)*> {
            $($(#[$field_attribute])* $field_visibility $field: $type,)+
        }

        const _: () = {
            use $crate::per_voice::PerVoice;
            use $crate::simd::Isa;

            #[allow(dead_code, reason = "it only has to compile")]
            fn every_field_is_per_voice<$isa: Isa $(, $part: PerVoice<$isa>)*>(state: &mut $name<$isa $(, $part)*>) {
                $(<$type as PerVoice<$isa>>::rows(&mut state.$field);)+
            }

            // SAFETY: by the function above, the fields are vectors, for which zeros are valid.
            unsafe impl<$isa: Isa $(, $part: PerVoice<$isa>)*> bytemuck::Zeroable for $name<$isa $(, $part)*> {}
            // SAFETY: any bits are valid for vectors, and vectors of one size and alignment leave no padding.
            unsafe impl<$isa: Isa $(, $part: PerVoice<$isa>)*> bytemuck::Pod for $name<$isa $(, $part)*> {}
            // SAFETY: the function above checks that every field is made of vectors.
            unsafe impl<$isa: Isa $(, $part: PerVoice<$isa>)*> PerVoice<$isa> for $name<$isa $(, $part)*> {}
        };
    )+};
}

/// Returns the number of vectors in the largest of several states, given their sizes in bytes.
pub(crate) const fn max_rows(sizes: &[usize]) -> usize {
    match sizes {
        [] => 0,
        [first, rest @ ..] => {
            let rows = *first / size_of::<V<Portable>>();
            let others = max_rows(rest);
            if rows > others { rows } else { others }
        }
    }
}

/// Views the storage that all models of a catalogue share as one model's state. Clear it when the model changes.
#[inline(always)]
pub(crate) fn state_in<I: Isa, State: PerVoice<I>, const ROWS: usize>(storage: &mut [V<I>; ROWS]) -> &mut State {
    let rows = const {
        assert!(size_of::<State>() <= size_of::<[V<I>; ROWS]>());
        size_of::<State>() / size_of::<V<I>>()
    };
    bytemuck::from_bytes_mut(bytemuck::must_cast_slice_mut(&mut storage[..rows]))
}
