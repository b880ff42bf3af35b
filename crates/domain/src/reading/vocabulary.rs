//! Finds words from a list: a protocol's findings, or the flags.

use super::context::{Context, Stance};
use super::text::{self, is_numeral};
use super::{Heard, Said};
use std::ops::Range;

struct Term {
    id: String,
    pattern: String,
    /// A longer phrase that holds a word of `id` and does not mean it. With no id, of any.
    is_exception: bool,
}

#[derive(Default)]
pub struct Vocabulary {
    terms: Vec<Term>,
    /// Each character that a term can begin with, and the term, in order.
    openings: Vec<(char, usize)>,
}

impl Vocabulary {
    pub fn add(&mut self, id: &str, pattern: &str, is_exception: bool) {
        let mut openings = Vec::new();
        text::openings(&mut pattern.chars(), &mut openings);
        for opening in openings.into_iter().map(|opening| (opening, self.terms.len())) {
            if let Err(place) = self.openings.binary_search(&opening) {
                self.openings.insert(place, opening);
            }
        }
        self.terms.push(Term { id: id.into(), pattern: pattern.into(), is_exception });
    }

    fn opening_with(&self, c: char) -> impl Iterator<Item = &Term> {
        let first = self.openings.partition_point(|(opening, _)| *opening < c);
        let fitting = self.openings[first..].iter().take_while(move |(opening, _)| *opening == c);
        fitting.map(|(_, term)| &self.terms[*term])
    }

    /// Each id with where it is said, in order.
    pub fn mentions(&self, text: &text::Text) -> Vec<(&str, Range<usize>)> {
        let mut mentions = Vec::new();
        // Matches that are still running hide shorter ones of the same id.
        let mut running: Vec<(&str, usize)> = Vec::new();
        for (start, &c) in text.chars().iter().enumerate().filter(|(start, _)| !text.splits_word(*start)) {
            running.retain(|(_, end)| *end > start);
            let is_number = is_numeral(c) && !is_numeral(text.before(start));
            let terms = self.opening_with(c).chain(self.opening_with('#').filter(|_| is_number));
            let found: Vec<(&Term, usize)> = terms
                .filter_map(|term| Some((term, text.matches(start, &term.pattern)?)))
                .filter(|(_, end)| !text.splits_word(*end))
                .collect();
            running.extend(
                found.iter().filter(|(term, _)| term.is_exception).map(|(term, end)| (&*term.id, *end)),
            );
            for (term, end) in found.into_iter().filter(|(term, _)| !term.is_exception) {
                if !running.iter().any(|(id, until)| (id.is_empty() || *id == term.id) && *until >= end) {
                    running.push((&term.id, end));
                    mentions.push((&*term.id, start..end));
                }
            }
        }
        mentions
    }

    pub(super) fn find(&self, context: &Context) -> Vec<Heard> {
        let mut heard = Vec::new();
        let mut first_complaint_end = None;
        // The sentence that says why they called, though perhaps in words that no finding has.
        let places = || 0..context.text.chars().len();
        let reason = places()
            .find(|index| context.text.has(*index, "のため(に|)~~(救急|搬|来院)|救急車(を要請|で搬入)"));
        let opening_end =
            reason.and_then(|reason| places().skip(reason).find(|index| context.text.at(*index) == '。'));
        for (id, span) in self.mentions(context.text) {
            let has_moved_on = first_complaint_end.is_some_and(|end: usize| {
                let between = end.max(span.start.saturating_sub(40))..span.start;
                between.into_iter().any(|index| matches!(context.text.at(index), '。' | 'ぁ'..='ん'))
            });
            let stance =
                context.stance(&span, has_moved_on || opening_end.is_some_and(|end| end < span.start));
            if stance == Stance::Present {
                first_complaint_end.get_or_insert(span.end);
            }
            if stance != Stance::Unrelated {
                heard.push(Heard { said: Said::Finding(id.into(), stance), span });
            }
        }
        heard
    }
}
