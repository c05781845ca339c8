use super::*;

fn marks(points: impl IntoIterator<Item = (f64, f64)>) -> Shape {
    Shape::Marks(points.into_iter().map(|(x, y)| Mark { x, y, limit: Some(y / 20.0) }).collect())
}

#[test]
fn a_narrow_logarithmic_axis_keeps_to_its_data_and_has_ticks() {
    let narrow = Axis::logarithmic("j").scale(&[0.0068, 0.0148], &[], 6);
    assert!(0.006 < narrow.range[0] && narrow.range[1] < 0.016, "{narrow:?}");
    assert!(narrow.labels().len() >= 4, "{:?}", narrow.labels());
    let wide = Axis::logarithmic("Re").scale(&[160.0, 1900.0], &[], 6);
    assert_eq!(wide.labels(), ["200", "500", "1000", "2000"]);
}

#[test]
fn no_data_break_a_chart() {
    let values = [0.0, -1.0, 5.0, 1e-300, 1e-12, 1e140, 1e300, f64::NAN, f64::INFINITY];
    for (a, b) in values.into_iter().flat_map(|a| values.map(|b| (a, b))) {
        for axis in [Axis::linear("x"), Axis::logarithmic("x")] {
            let mut chart = Chart::new(axis.clone(), axis);
            chart.add(marks([(a, b), (b, a)]), Ink::Accepted, "points");
            chart.add(Shape::Line(vec![(a, a), (b, b)]), Ink::Guide, "line");
            chart.add(Shape::Band(vec![[a, a, b], [b, a, b]]), Ink::Guide, "");
            let svg = chart.svg();
            assert!(!svg.contains("NaN") && !svg.contains("inf"), "{a}, {b}: {svg}");
        }
    }
}

#[test]
fn labels_stay_text() {
    let mut chart = Chart::new(Axis::linear("$a^2$ <b>"), Axis::linear("y\u{1b}"));
    chart.add(marks([(1.0, 1.0)]), Ink::Accepted, "</text><script>");
    let svg = chart.svg();
    assert!(svg.contains("$a^2$ &lt;b&gt;") && !svg.contains("<script") && !svg.contains('\u{1b}'));
}

#[test]
fn a_crowd_is_thinned_but_its_stray_point_is_kept() {
    let crowd = (0..50_000).map(|i| (f64::from(i), f64::from(i % 97)));
    let mut chart = Chart::new(Axis::linear("x"), Axis::linear("y").between([0.0, 300.0]));
    chart.add(marks(crowd.chain([(7.0, 300.0)])), Ink::Accepted, "");
    let svg = chart.svg();
    assert!(chart.is_crowded() && svg.len() < 200_000);
    assert!(svg.contains(r#"cy="10""#), "no mark at the top of the chart");
}
