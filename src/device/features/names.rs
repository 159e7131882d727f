//! Asking each newcomer for its name.

use super::request::Question;
use super::{Context, Cue};
use crate::LogicalAddress::Unregistered;
use crate::frame::AddressSet;
use crate::message::{GiveOsdName, ReportPhysicalAddress};

#[derive(Clone, Debug)]
pub(crate) struct Names {
    unasked: AddressSet,
    question: Question,
}

impl Names {
    pub const NEW: Self = Self { unasked: AddressSet::EMPTY, question: Question::NONE };

    /// It is never done. The display reports the replies, as it does those that come unasked.
    pub fn react(&mut self, (): &mut (), cx: &mut Context, cue: Cue<'_>) -> bool {
        self.question.react(&mut cx.core, cue);
        match cue {
            Cue::Message(frame) if frame.is::<ReportPhysicalAddress>() && frame.initiator() != Unregistered => {
                self.unasked = self.unasked.with(frame.initiator());
            }
            Cue::Tick if !self.question.is_open() && cx.core.is_idle() => {
                if let Some(newcomer) = self.unasked.iter().next() {
                    self.unasked = self.unasked.without(newcomer);
                    self.question.ask(&mut cx.core, newcomer, GiveOsdName);
                }
            }
            _ => {}
        }
        false
    }
}
