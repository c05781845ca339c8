use super::*;
use crate::base::keys::{Document, KeyContext};
use crate::instrument::config::test_instruments;

/// A pump and a fan on link 0, and between them a heater on link 1. The pump has `more` keys.
fn board(more: &str) -> Switchboard {
    let output = |(name, on, more)| {
        format!(
            "outputs.{name} = {{ instrument = '{on}', write = '{{}}', range = [0, 9], safe = 1, {more} }}\n"
        )
    };
    let text = [("pump", "a", more), ("heater", "b", ""), ("fan", "a", "")].map(output).concat();
    let instruments = test_instruments("serial = [{ name = 'a' }, { name = 'b' }]").unwrap();
    let (document, tolerances) = (Document::parse("", &text).unwrap(), KeyContext::default());
    let outputs = super::super::read(&document.root(&tolerances), &instruments, &[]).unwrap();
    Switchboard::new(&outputs, |output| output.instrument)
}

fn armed(more: &str) -> Switchboard {
    let board = board(more);
    board.arm();
    board
}

/// What the `links` write in `seconds`, when each write to the heater meets with `answer`.
fn written(
    board: &Switchboard,
    links: &[usize],
    answer: &Attempt,
    seconds: u32,
) -> Vec<(usize, f64)> {
    let (mut written, start) = (Vec::new(), board.state().now);
    for second in 0..=seconds {
        board.tick(start + f64::from(second));
        board.attend(f64::INFINITY);
        while let Some(order) = links.iter().find_map(|&link| board.next(link)) {
            written.push((order.output, order.value));
            board.report(order, if order.output == HEATER { answer.clone() } else { TAKEN });
        }
    }
    written
}

fn is_safe(board: &Switchboard) -> bool {
    board.is_closed() && board.fates().unwrap().iter().all(Fate::is_safe)
}

const HEATER: usize = 1;
const BOTH: &[usize] = &[0, 1];
const TAKEN: Attempt = Attempt::Confirmed;
const ALL_SAFE: [(usize, f64); 3] = [(2, 1.0), (1, 1.0), (0, 1.0)];

#[test]
fn outputs_are_set_in_order_made_safe_in_reverse_and_then_latched() {
    let board = armed("");
    [(2, 5.0), (0, 3.0), (1, 4.0)].into_iter().for_each(|(at, value)| board.set(at, value));
    assert_eq!(written(&board, &[1, 0], &TAKEN, 0), [(0, 3.0), (1, 4.0), (2, 5.0)]);
    board.set_again(0);
    assert_eq!(written(&board, BOTH, &TAKEN, 0), [(0, 3.0), (2, 5.0)]);
    board.set(1, 9.0);
    board.make_safe();
    board.set(1, 8.0);
    board.set_again(1);
    board.refresh(1);
    board.arm();
    assert_eq!(written(&board, BOTH, &TAKEN, 5), ALL_SAFE);
    assert!(is_safe(&board));
}

#[test]
fn nothing_is_written_before_it_is_armed_or_outside_a_range() {
    let unarmed = board("");
    unarmed.set(0, 3.0);
    unarmed.make_safe();
    assert!(written(&unarmed, BOTH, &TAKEN, 5).is_empty() && unarmed.is_closed());
    let board = armed("");
    board.set(0, 9.01);
    assert_eq!(written(&board, BOTH, &TAKEN, 0), ALL_SAFE);
}

#[test]
fn a_write_that_is_refused_three_times_holds_up_the_next_for_5_s_and_is_given_up_after_30_s() {
    let (board, refusal) = (armed(""), Attempt::Refused("no".into()));
    (0..3).for_each(|output| board.set(output, 5.0));
    let first = written(&board, BOTH, &refusal, 2);
    assert_eq!(first, [(0, 5.0), (1, 5.0), (1, 5.0), (1, 5.0), (2, 1.0), (1, 1.0)]);
    assert_eq!(board.fault().unwrap(), "`heater` could not be set to 5: no");
    let rest = [&[(1, 1.0); 4][..], &[(0, 1.0)], &[(1, 1.0); 25]].concat();
    assert_eq!(written(&board, BOTH, &refusal, 60), rest);
    assert!(board.is_closed() && board.fates().unwrap()[HEATER] == Fate::Failed("no".into()));
}

#[test]
fn a_set_point_that_meets_a_busy_instrument_is_tried_for_30_s() {
    let board = armed("");
    board.set(HEATER, 5.0);
    assert_eq!(written(&board, BOTH, &Attempt::Deferred("busy".into()), 29), [(1, 5.0); 30]);
    board.tick(30.0);
    assert!(board.fault().unwrap().ends_with("busy"));
}

#[test]
fn a_link_that_is_down_holds_up_the_next_for_5_s_and_gets_its_own_when_it_is_back() {
    let board = armed("");
    board.set_trouble(1, Some("unplugged".into()));
    board.set(1, 5.0);
    assert!(written(&board, &[0], &TAKEN, 29).is_empty());
    assert_eq!(written(&board, &[0], &TAKEN, 5), [(2, 1.0)]);
    assert_eq!(written(&board, &[0], &TAKEN, 15), [(0, 1.0)]);
    assert!(board.fault().unwrap().ends_with("unplugged") && !board.is_closed());
    assert_eq!(written(&board, BOTH, &TAKEN, 0), [(1, 1.0)]);
    assert!(is_safe(&board));
}

#[test]
fn a_safe_value_for_a_silent_instrument_is_sent_for_10_s_and_is_then_in_doubt() {
    let (board, silence) = (armed(""), Attempt::Doubtful("silent".into()));
    board.make_safe();
    written(&board, BOTH, &silence, 9);
    assert!(!board.is_closed());
    written(&board, BOTH, &silence, 1);
    assert_eq!(
        board.fates().unwrap(),
        [Fate::Confirmed, Fate::Doubtful("silent".into()), Fate::Confirmed]
    );
}

#[test]
fn a_pump_runs_on_after_its_heater_is_safe_and_is_left_if_that_fails() {
    let keys = "safe_after = 'heater', run_on = '2 min'";
    let board = armed(keys);
    board.make_safe();
    assert_eq!(written(&board, BOTH, &TAKEN, 119), ALL_SAFE[..2]);
    assert_eq!(board.run_on_left(), Some(1.0));
    assert_eq!(written(&board, BOTH, &TAKEN, 1), ALL_SAFE[2..]);
    for answer in [Attempt::Refused("no".into()), Attempt::Doubtful("silent".into())] {
        let board = armed(keys);
        board.make_safe();
        assert!(!written(&board, BOTH, &answer, 300).contains(&(0, 1.0)));
        assert!(board.is_closed() && board.fates().unwrap()[0] == Fate::Left(HEATER));
    }
}

#[test]
fn a_check_that_fails_sets_the_whole_instrument_again() {
    let board = armed("read_back = 'P?'");
    (0..3).for_each(|output| board.set(output, 5.0));
    written(&board, BOTH, &TAKEN, 0);
    board.check();
    let state = board.set_point_state();
    assert!(state.are_set && !state.are_checked && state.lapses == 0);
    board.report(board.next(0).unwrap(), Attempt::Refused("3".into()));
    assert_eq!(written(&board, BOTH, &TAKEN, 0), [(0, 5.0), (2, 5.0)]);
    assert!(board.set_point_state().are_checked && board.set_point_state().lapses > 0);
}

#[test]
fn outputs_that_nothing_watches_are_made_safe() {
    let board = armed("");
    board.tick(10.0);
    assert!(!board.is_latched());
    board.tick(10.1);
    assert_eq!(written(&board, BOTH, &TAKEN, 0), ALL_SAFE);
}
