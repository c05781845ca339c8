use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use rand_distr::{Distribution, StandardNormal};

use super::*;
use crate::base::formula::Formula;
use crate::base::stats::NORMAL_95;

fn data(y: &[f64], x: &[&[f64]]) -> Data {
    let variable = |(name, values): (&str, &&[f64])| Variable::new(name, values.iter().copied());
    Data {
        y: variable(("nu", &y)),
        x: ["re", "pr"].into_iter().zip(x).map(variable).collect(),
        weighted: false,
        rows: (1..=y.len()).map(|row| format!("point {row}")).collect(),
    }
}

fn formula(text: &str, start: &[(&str, f64)]) -> FitModel {
    let guesses = start.iter().map(|&(name, value)| Guess::free(name, value));
    FitModel::formula(Formula::parse(text).unwrap(), guesses.collect())
}

#[track_caller]
fn assert_close(found: f64, expected: f64) {
    assert!((found / expected - 1.0).abs() < 1e-7, "{found}, not {expected}");
}

const RE: [f64; 6] = [1e4, 2e4, 3e4, 5e4, 7e4, 1e5];
const PR: [f64; 6] = [3.0, 7.0, 2.0, 5.0, 4.0, 6.0];
const NU: [f64; 6] = [57.0, 135.0, 118.0, 249.0, 305.0, 462.0];

// The expected values of the next three tests are from NumPy's `lstsq` and SciPy's `t`.
#[test]
fn a_power_law_is_fitted_in_logarithms() {
    let fit = Fit::new(&FitModel::power_law(2), data(&NU, &[&RE, &PR])).unwrap();
    let [a, b, c] = &fit.parameters[..] else { panic!() };
    assert_close(a.value, 0.0234503138);
    assert_close(a.std_error, 0.00111924903);
    assert_close(a.ci95[0], 0.0201456903);
    assert_close(b.value, 0.802897136);
    assert_close(c.ci95[1], 0.391235056);
    assert_close(fit.rss(), 0.000221651335);
    assert_close(fit.r2().unwrap(), 0.999922352);
}

#[test]
fn a_fixed_exponent_costs_no_degree_of_freedom() {
    let mut model = FitModel::power_law(2);
    model.parameters[2] = Guess::fixed("c", 0.4);
    let fit = Fit::new(&model, data(&NU, &[&RE, &PR])).unwrap();
    let b = &fit.parameters[1];
    assert_close(b.value, 0.796262307);
    assert_close(b.ci95[1] - b.value, 0.0284269069);
    assert_eq!(fit.parameters[2].ci95, [0.4; 2]);
}

#[test]
fn weights_are_relative_limits_in_a_power_law() {
    let mut data = Data { weighted: true, ..data(&NU, &[&RE]) };
    data.y.limits = [0.5, 10.0, 2.5, 2.5, 15.0, 5.0].map(|sigma| sigma * NORMAL_95).into();
    let fit = Fit::new(&FitModel::power_law(1), data).unwrap();
    let b = &fit.parameters[1];
    assert_close(b.value, 0.909724196);
    assert_close(b.std_error, 0.0371994153);
    assert_close(fit.rss(), 171.16997);
    assert_close(fit.r2().unwrap(), 0.993356182);
    assert!(fit.notes()[0].contains("times what the points' uncertainties explain"));
}

#[test]
fn intervals_and_bands_cover_the_truth_and_outliers_are_rare() {
    let (mut rng, runs) = (ChaCha8Rng::seed_from_u64(1), 1000);
    let (mut covered, mut accused) = ([0; 3], 0);
    for _ in 0..runs {
        let noisy = |re: f64| {
            let noise: f64 = StandardNormal.sample(&mut rng);
            0.04 * re.powf(0.8) * (0.05 * noise).exp()
        };
        let fit = Fit::new(&FitModel::power_law(1), data(&RE.map(noisy), &[&RE])).unwrap();
        let band = fit.at(&[8e4]);
        let intervals = [fit.parameters[0].ci95, fit.parameters[1].ci95, [band.low, band.high]];
        for (i, truth) in [0.04, 0.8, 0.04 * 8e4_f64.powf(0.8)].into_iter().enumerate() {
            covered[i] += usize::from(intervals[i][0] < truth && truth < intervals[i][1]);
        }
        accused += usize::from(!fit.outliers().is_empty());
    }
    // Three standard deviations of a count of 950, or of 50, in 1000.
    assert!(covered.iter().all(|count| (930..=970).contains(count)), "{covered:?}");
    assert!((30..=70).contains(&accused), "{accused}");
}

#[test]
fn an_outlier_is_named_and_kept() {
    let mut nu = NU;
    nu[3] *= 1.3;
    let fit = Fit::new(&FitModel::power_law(2), data(&nu, &[&RE, &PR])).unwrap();
    let rows: Vec<_> = fit.outliers().into_iter().map(|outlier| outlier.row).collect();
    assert_eq!((rows, fit.data.len()), (vec!["point 4".to_owned()], 6));
}

#[test]
fn exact_data_give_a_short_equation_and_no_outlier() {
    let nu = RE.map(|re| 3.0 * re.powf(-0.25));
    for (model, equation) in [
        (FitModel::power_law(1), "nu = 3 * re^-0.25"),
        (formula("a*x^b", &[("a", 1.0), ("b", -0.1)]), "nu = 3*re^(-0.25)"),
    ] {
        let fit = Fit::new(&model, data(&nu, &[&RE])).unwrap();
        assert_eq!((fit.equation().as_str(), fit.outliers()), (equation, vec![]));
    }
}

#[test]
fn the_search_steps_back_from_where_the_formula_has_no_value() {
    let nu = RE.map(|re| 2.0 * (re - 9990.0).ln());
    let fit = Fit::new(&formula("a*ln(x - b)", &[("a", 1.0), ("b", 0.0)]), data(&nu, &[&RE]));
    assert_close(fit.unwrap().parameters[1].value, 9990.0);
}

#[test]
fn there_is_no_made_up_fit() {
    let (one, two) = (FitModel::power_law(1), FitModel::power_law(2));
    let ab = [("a", 1.0), ("b", 1.0)];
    for (model, data, words) in [
        (&one, data(&NU[..2], &[&RE[..2]]), "at least 3"),
        (&one, data(&[1.0, 0.0, 2.0], &[&RE[..3]]), "`nu` is 0 at point 2"),
        (&two, data(&NU, &[&RE, &[0.7; 6]]), "`pr` does not vary"),
        (&two, data(&NU, &[&RE, &[1.0; 6]]), "`pr` does not vary"),
        (&two, data(&NU, &[&RE, &RE.map(|re| (re / 0.3).round())]), "`re` and `pr` are collinear"),
        (&formula("a*b*x", &ab), data(&NU, &[&RE]), "`a` and `b` are collinear"),
        (&formula("a + exp(-b*x)", &ab), data(&NU, &[&RE]), "`b` has no effect"),
        (&formula("a*ln(b - x)", &ab), data(&NU, &[&RE]), "no finite value or slope for point 1"),
        (&formula("a*x/(b + x)", &ab), data(&PR.map(|pr| pr * pr), &[&PR]), "did not converge"),
    ] {
        let error = Fit::new(model, data).unwrap_err().to_string();
        assert!(error.contains(words), "{error}");
    }
}
