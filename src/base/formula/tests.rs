//! For a long run: `PROPTEST_CASES=5000000 PROPTEST_RNG_SEED=2 cargo test --bin hxrig formula`.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::operation::FUNCTIONS;
use super::parse::{MAX_DEPTH, MAX_LENGTH};
use super::*;

fn value(text: &str) -> f64 {
    Formula::parse(text).unwrap().value(&[])
}

#[test]
fn operators_bind_as_they_do_on_paper() {
    for (text, expected) in [
        ("-2^2", -4.0),
        ("2^3^2", 512.0),
        ("2^-1", 0.5),
        ("2**-1*4", 2.0),
        ("(-2)^2", 4.0),
        ("8/4/2", 1.0),
        ("8-4-2", 2.0),
        ("1 + 2*3^2", 19.0),
        ("2 × −[1.5e1 - .5E+1]", -20.0),
        ("-sqrt(16)^2", -16.0),
        ("log10(1000) + ln(exp(2)) + cos(pi)", 4.0),
        ("4*ArcTan(1)/pi", 1.0),
    ] {
        assert!((value(text) - expected).abs() < 1e-12, "{text}");
    }
}

#[test]
fn a_mistake_is_pointed_at() {
    for (text, culprit, words) in [
        ("a*(x+1", "(", "no `)`"),
        ("a*(x+1]", "(", "no `)`"),
        ("a*x)", ")", "never opened"),
        ("a*x^", "", "ends where"),
        ("a*/x", "/", "expected a number"),
        ("2x", "x", "expected `+`"),
        ("0,5*x", ",", "expected `+`"),
        ("1.2.3", "1.2.3", "not a finite number"),
        ("1e999", "1e999", "not a finite number"),
        ("a*epx(x)", "epx", "no function"),
        ("log(x)", "log", "no function"),
        ("{hot flow", "{", "no `}`"),
        ("  ", "", "empty"),
    ] {
        let mistake = Formula::parse(text).unwrap_err();
        assert_eq!(&text[mistake.span.clone()], culprit, "{text}");
        assert!(mistake.message.contains(words), "{text}: {mistake:?}");
    }
}

#[test]
fn depth_and_length_are_limited() {
    let nested = |depth| format!("{}1{}", "(".repeat(depth), ")".repeat(depth));
    assert_eq!(value(&nested(MAX_DEPTH)), 1.0);
    for text in [nested(MAX_DEPTH + 1), "-".repeat(4000), "2^".repeat(2000), "ln(".repeat(1000)] {
        assert!(Formula::parse(&text).unwrap_err().message.contains("nests"));
    }
    assert_eq!(value(&format!("{}1", "1+".repeat(2000))), 2001.0);
    let long = Formula::parse(&"1+".repeat(MAX_LENGTH)).unwrap_err();
    assert!(long.message.contains("longer"));
}

#[test]
fn every_derivative_matches_a_central_difference() {
    let functions = FUNCTIONS.map(|function| format!("{}(a*b)", function.name));
    let operators = ["a+b", "a-b", "a*b*a", "a/b", "a^b", "-a^2/(b-a)"].map(String::from);
    for text in functions.iter().chain(&operators) {
        let formula = Formula::parse(text).unwrap();
        let (at, h) = ([0.7, 0.4], 1e-6);
        for (i, slope) in formula.evaluate(&at).1.into_iter().enumerate() {
            let moved = |by| {
                let mut at = at;
                at[i] += by;
                formula.value(&at)
            };
            assert!((slope - (moved(h) - moved(-h)) / (2.0 * h)).abs() < 1e-7, "{text}");
        }
    }
}

#[test]
fn a_point_at_zero_leaves_the_parameters_slopes_finite() {
    for text in ["a*x^b", "sqrt(a*x)*b", "(a*x)^b"] {
        let (value, slopes) = Formula::parse(text).unwrap().evaluate(&[2.0, 0.0, 0.5]);
        assert_eq!((value, slopes[0], slopes[2]), (0.0, 0.0, 0.0), "{text}");
    }
}

#[test]
fn names_are_replaced_whole() {
    let formula = Formula::parse("a*{a b}^ab + a").unwrap();
    let text = formula.substitute(|index| (index == 0).then(|| "2".to_owned()));
    assert_eq!(text, "2*{a b}^ab + 2");
    assert_eq!(["re_dh", "a b", "pi", "a-b"].map(spelled), ["re_dh", "{a b}", "{pi}", "{a-b}"]);
}

/// A formula in `x`, written with as few brackets as its meaning allows.
#[derive(Clone, Debug)]
struct Written {
    text: String,
    value: f64,
    /// 0 for a sum, 1 a product, 2 a sign, 3 a power and 4 an atom.
    binding: u8,
}

const X: f64 = 1.75;

impl Written {
    fn operand(&self, binding: u8) -> String {
        if self.binding < binding { format!("({})", self.text) } else { self.text.clone() }
    }

    fn join(&self, sign: usize, other: &Self) -> Self {
        let (a, b) = (self.value, other.value);
        let (value, binding, text) = match sign {
            0 => (a + b, 0, format!("{} + {}", self.operand(0), other.operand(1))),
            1 => (a - b, 0, format!("{}-{}", self.operand(0), other.operand(1))),
            2 => (a * b, 1, format!("{}*{}", self.operand(1), other.operand(2))),
            3 => (a / b, 1, format!("{} /{}", self.operand(1), other.operand(2))),
            4 => (a.powf(b), 3, format!("{}^{}", self.operand(4), other.operand(2))),
            5 => (-a, 2, format!("-{}", self.operand(2))),
            _ => (a.sin(), 4, format!("sin({})", self.text)),
        };
        Self { text, value, binding }
    }
}

fn written() -> impl Strategy<Value = Written> {
    let atom = |text, value| Written { text, value, binding: 4 };
    let leaf = prop_oneof![
        Just(atom("x".to_owned(), X)),
        (0.0..9.0_f64).prop_map(move |x| atom(format!("{x}"), x)),
        (0.0..1e-3_f64).prop_map(move |x| atom(format!("{x:e}"), x)),
    ];
    leaf.prop_recursive(6, 40, 2, |inner| {
        (inner.clone(), 0..7_usize, inner).prop_map(|(a, sign, b)| a.join(sign, &b))
    })
}

fn seeded() -> ProptestConfig {
    let mut config = ProptestConfig::default();
    if config.rng_seed == RngSeed::Random {
        config.rng_seed = RngSeed::Fixed(1);
    }
    config.failure_persistence = None;
    config
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn a_formula_means_what_was_written(written in written()) {
        let found = Formula::parse(&written.text).unwrap().value(&[X]);
        prop_assert!(found == written.value || found.is_nan() && written.value.is_nan());
    }

    #[test]
    fn any_text_is_a_formula_or_a_mistake_within_it(
        text in r"([-+*/^(){}\[\].,= eEx0-9π−×]|\*\*|exp\(|ln\[|pi|1e|x\+|2\*|(?s:.)){0,14}",
    ) {
        match Formula::parse(&text) {
            Ok(formula) => {
                let values = vec![X; formula.names().len()];
                let replaced = Formula::parse(&formula.substitute(|_| Some(X.to_string()))).unwrap();
                let (a, b) = (formula.value(&values), replaced.value(&[]));
                prop_assert!(a == b || a.is_nan() && b.is_nan());
            }
            Err(mistake) => prop_assert!(text.get(mistake.span).is_some()),
        }
    }
}
