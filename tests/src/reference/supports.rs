//! CR-Prolog: which views give answer sets.

use std::collections::BTreeSet;

use super::View;
use crate::model::Value;

type Preferences = BTreeSet<(Value, Value)>;

/// The undominated views whose rules are minimal among the undominated views.
pub(super) fn with_minimal_support(views: &[View], by_cardinality: bool) -> Vec<&View> {
    let mut kinds: Vec<_> = views.iter().map(|view| (&view.support, &view.preferences)).collect();
    kinds.sort();
    kinds.dedup();
    let leads = |preferences: Preferences, from: &BTreeSet<Applied>, to: &BTreeSet<Applied>| {
        let names = |rules: &BTreeSet<Applied>, name| rules.iter().any(|it| it.is_named(name));
        let closure = closure(preferences);
        closure.iter().any(|(better, worse)| names(from, better) && names(to, worse))
    };
    kinds.retain(|&(rules, preferences)| !leads(preferences.clone(), rules, rules));
    let all = kinds.clone();
    kinds.retain(|&(rules, own)| {
        !all.iter().any(|&(better, preferences)| leads(preferences & own, better, rules))
    });
    let undominated = kinds.clone();
    kinds.retain(|&(rules, _)| {
        !undominated.iter().any(|&(other, _)| {
            other.len() < rules.len() && (by_cardinality || other.is_subset(rules))
        })
    });
    views.iter().filter(|view| kinds.contains(&(&view.support, &view.preferences))).collect()
}

/// An instance of a cr-rule.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Applied {
    pub(super) statement: usize,
    /// The values of its regular variables.
    pub(super) bindings: Vec<Value>,
    pub(crate) name: Option<Value>,
}

impl Applied {
    fn is_named(&self, name: &Value) -> bool {
        self.name.as_ref() == Some(name)
    }
}

pub(super) fn closure(mut pairs: Preferences) -> Preferences {
    loop {
        let mut longer = pairs.clone();
        for (first, middle) in &pairs {
            let onward = pairs.iter().filter(|(start, _)| start == middle);
            longer.extend(onward.map(|(_, last)| (first.clone(), last.clone())));
        }
        if longer.len() == pairs.len() {
            return pairs;
        }
        pairs = longer;
    }
}
