//! Every strategy against a slow oracle that is plainly right. The engine's memory budgets are tiny
//! under test, so short inputs take the paths that long ones take in a release.

use std::cell::Cell;

use proptest::prelude::*;

use super::*;
use crate::base::testing::seeded;

fn oracle_matrix(costs: &impl Costs<u16, Cost = i64>, a: &[u16], b: &[u16]) -> Vec<Vec<i64>> {
    let mut cells = vec![vec![0; b.len() + 1]; a.len() + 1];
    for i in 0..=a.len() {
        for j in 0..=b.len() {
            cells[i][j] = ways(costs, a, b, &cells, i, j).iter().map(|way| way.1).min().unwrap_or(0);
        }
    }
    cells
}

/// The ways into a cell, in the documented order of preference.
fn ways(
    costs: &impl Costs<u16, Cost = i64>,
    a: &[u16],
    b: &[u16],
    cells: &[Vec<i64>],
    i: usize,
    j: usize,
) -> Vec<(Edit<usize>, i64)> {
    let mut ways = Vec::with_capacity(3);
    if i > 0 && j > 0 {
        let (x, y) = (&a[i - 1], &b[j - 1]);
        ways.push((
            Edit::pair(x == y, i - 1, j - 1),
            cells[i - 1][j - 1] + costs.cost(Edit::pair(x == y, x, y)),
        ));
    }
    if i > 0 {
        ways.push((Edit::Delete(i - 1), cells[i - 1][j] + costs.cost(Edit::Delete(&a[i - 1]))));
    }
    if j > 0 {
        ways.push((Edit::Insert(j - 1), cells[i][j - 1] + costs.cost(Edit::Insert(&b[j - 1]))));
    }
    ways
}

fn oracle(costs: &impl Costs<u16, Cost = i64>, a: &[u16], b: &[u16]) -> Script<i64> {
    let cells = oracle_matrix(costs, a, b);
    let (mut i, mut j, mut edits) = (a.len(), b.len(), Vec::new());
    while let Some((edit, _)) = ways(costs, a, b, &cells, i, j).into_iter().find(|way| way.1 == cells[i][j]) {
        (i, j) = (edit.source().unwrap_or(i), edit.target().unwrap_or(j));
        edits.insert(0, edit);
    }
    Script { cost: cells[a.len()][b.len()], edits }
}

fn apply(edits: &[Edit<usize>], a: &[u16], b: &[u16]) -> Vec<u16> {
    assert!(edits.iter().filter_map(|edit| edit.source()).eq(0..a.len()));
    let result = edits.iter().filter_map(|edit| match *edit {
        Edit::Match(i, _) => Some(a[i]),
        Edit::Replace(_, j) | Edit::Insert(j) => Some(b[j]),
        Edit::Delete(_) => None,
    });
    result.collect()
}

fn around_word_boundaries() -> impl Strategy<Value = usize> {
    prop_oneof![0..6usize, (1..7usize, 0..5usize).prop_map(|(words, off)| 64 * words + off - 2), 0..420usize]
}

/// Unrelated sequences, or one made from the other by cutting and pasting runs.
fn pairs() -> impl Strategy<Value = (Vec<u16>, Vec<u16>)> {
    let alphabet = prop_oneof![Just(2u16), Just(5), Just(1000)];
    (alphabet, around_word_boundaries(), around_word_boundaries()).prop_flat_map(|(size, n, m)| {
        let items = move |length| prop::collection::vec(0..size, length);
        let run = || prop_oneof![9 => 0..3usize, 1 => 0..150usize];
        let splices = prop::collection::vec((any::<usize>(), run(), run()), 0..12);
        (items(n), items(m), splices, 0..4).prop_map(|(a, other, splices, kind)| {
            let mut b = a.clone();
            for (at, cut, pasted) in splices {
                let at = at % (b.len() + 1);
                b.splice(at..b.len().min(at + cut), other.iter().copied().take(pasted));
            }
            (a, if kind == 0 { other } else { b })
        })
    })
}

fn short() -> impl Strategy<Value = Vec<u16>> {
    prop::collection::vec(0..5u16, 0..40)
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn the_bit_parallel_path_gives_the_oracles_script((a, b) in pairs()) {
        let (expected, script) = (oracle(&Weights::new(1, 1, 1), &a, &b), align(&a, &b));
        prop_assert_eq!(distance(&a, &b) as i64, expected.cost);
        prop_assert_eq!(script.cost as i64, expected.cost);
        prop_assert_eq!(apply(&script.edits, &a, &b), b);
        prop_assert_eq!(script.edits, expected.edits);
    }

    #[cfg(feature = "render")]
    #[test]
    fn a_sampled_matrix_holds_the_full_ones_cells((a, b) in pairs(), step in 1..70usize) {
        let rows: Vec<_> = (0..=a.len()).step_by(step).collect();
        let columns: Vec<_> = (b.len() % step..=b.len()).step_by(step).collect();
        let full = Unit.matrix(&a, &b);
        let expected: Vec<_> = rows.iter().flat_map(|&i| columns.iter().map(move |&j| (i, j))).filter_map(|(i, j)| full.get(i, j)).collect();
        prop_assert_eq!(sample_matrix((&a, &b), &rows, &columns), expected);
    }

    #[test]
    fn any_costs_give_the_oracles_script_and_matrix(a in short(), b in short(), prices in [-2..2i64, 0..5, 0..4, 0..4]) {
        let costs = |edit: Edit<&u16>| match edit {
            Edit::Match(..) => prices[0],
            Edit::Replace(x, y) => prices[1] + i64::from(x.abs_diff(*y)),
            Edit::Delete(x) => prices[2] + i64::from(x % 2),
            Edit::Insert(y) => prices[3] + i64::from(y % 3),
        };
        let expected = oracle(&costs, &a, &b);
        prop_assert_eq!(costs.distance(&a, &b), expected.cost);
        prop_assert_eq!(costs.align(&a, &b), expected);
        prop_assert!(costs.matrix(&a, &b).rows().eq(oracle_matrix(&costs, &a, &b).iter().map(Vec::as_slice)));
    }

    #[test]
    fn a_band_loses_nothing_when_pairs_outside_it_are_too_dear(mut a in prop::collection::vec(0..200u16, 0..40), mut b in prop::collection::vec(0..200u16, 0..40)) {
        a.sort_unstable();
        b.sort_unstable();
        let costs = |edit: Edit<&u16>| match edit {
            Edit::Match(x, y) | Edit::Replace(x, y) => i64::from(x.abs_diff(*y)),
            _ => 3,
        };
        let band = |i: usize| b.partition_point(|&y| y + 6 < a[i])..b.partition_point(|&y| y <= a[i] + 6);
        let edits = Table::default().align_in_band(&costs, &a, &b, band).to_vec();
        let price = |edit: &Edit<usize>| edit.source().zip(edit.target()).map_or(3, |(i, j)| i64::from(a[i].abs_diff(b[j])));
        prop_assert_eq!(edits.iter().map(price).sum::<i64>(), oracle(&costs, &a, &b).cost);
        prop_assert_eq!(apply(&edits, &a, &b), b);
    }
}

#[test]
fn the_textbook_examples_come_out() {
    assert_eq!(distance(b"CLOCK", b"COOK"), 2);
    assert_eq!(distance(b"kitten", b"sitting"), 3);
    assert_eq!(Weights::new(1, 1, 2).distance(b"play", b"stay"), 4);
    assert_eq!(Weights::new(1, 1, 2).distance(b"intention", b"execution"), 8);
    assert_eq!(Weights::from_scores(2, -1, -1).align(b"ACAATCC", b"AGCATGC").cost, -7);
}

#[test]
fn long_inputs_agree_with_rapidfuzz() {
    let a: Vec<u32> = (0..20_000u32).map(|i| i.wrapping_mul(2_654_435_761) >> 27).collect();
    let b: Vec<u32> =
        a.iter().enumerate().filter(|(i, _)| i % 37 != 0).map(|(i, &x)| x + u32::from(i % 11 == 0)).collect();
    let expected = rapidfuzz::distance::levenshtein::distance(a.iter().copied(), b.iter().copied());
    assert_eq!((distance(&a, &b), align(&a, &b).cost), (expected, expected));
}

#[test]
fn the_largest_integer_forbids_an_edit_without_overflow() {
    assert_eq!(Weights::new(1, 1, u32::MAX).distance(b"abc", b"xbz"), 4);
}

#[test]
fn a_band_prices_only_its_own_cells() {
    let (items, calls): (Vec<u16>, _) = ((0..5000).collect(), Cell::new(0));
    let costs = |edit: Edit<&u16>| {
        calls.set(calls.get() + 1);
        Unit.cost(edit)
    };
    Table::default().align_in_band(&costs, &items, &items, |i| i.saturating_sub(1)..items.len().min(i + 2));
    assert!(calls.get() < 10 * items.len(), "{} calls", calls.get());
}

#[test]
fn corrections_come_nearest_first_and_then_likeliest() {
    let vocabulary: Vocabulary<u8> = "the the the year dead dear dear".split(' ').map(str::bytes).collect();
    let words = |word: &str, edits| -> Vec<_> {
        vocabulary.corrections(word.bytes(), edits).iter().map(|c| c.word).collect()
    };
    assert_eq!(words("deah", 2), [b"dear", b"dead", b"year"]);
    assert_eq!(words("dead", 2), [b"dead"]);
    assert!(words("xylophone", 2).is_empty());
}
