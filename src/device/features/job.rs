//! Features that the application may never ask for.

use super::{Context, Cue};

/// Gives a cue to a feature `T`, which may work with the features in `W`. The result is whether the feature is done.
pub(crate) type React<T, W> = fn(&mut T, &mut W, &mut Context, Cue<'_>) -> bool;

/// A feature that is reached only through the function that it was started with. So firmware that never starts it does
/// not link it.
#[derive(Clone, Debug)]
pub(crate) struct Job<T, W = ()>(Option<(React<T, W>, T)>);

impl<T, W> Job<T, W> {
    /// A constant would be copied from flash, at the full size of `T`.
    pub const fn none() -> Self {
        Self(None)
    }

    pub const fn new(react: React<T, W>, state: T) -> Self {
        Self(Some((react, state)))
    }

    pub const fn state(&self) -> Option<&T> {
        match &self.0 {
            Some((_, state)) => Some(state),
            None => None,
        }
    }

    pub fn state_mut(&mut self) -> Option<&mut T> {
        self.0.as_mut().map(|(_, state)| state)
    }

    pub fn get_or_start(&mut self, react: React<T, W>, state: T) -> &mut T {
        &mut self.0.get_or_insert((react, state)).1
    }

    #[inline]
    pub fn react(&mut self, with: &mut W, cx: &mut Context, cue: Cue<'_>) {
        if self.0.as_mut().is_some_and(|(react, state)| react(state, with, cx, cue)) {
            self.0 = None;
        }
    }
}
