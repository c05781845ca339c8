use proptest::prelude::*;

use super::*;

/// `name=value unit`, between bars.
fn shown(fields: Vec<SentField>) -> String {
    let field = |SentField { name, value }| {
        let value = match value {
            FieldValue::Number(number) => number.to_string(),
            FieldValue::WithUnit(number, unit) => format!("{number} {unit}"),
            FieldValue::Text(text) => format!("<{text}>"),
        };
        name.map_or(value.clone(), |name| format!("{name}={value}"))
    };
    fields.into_iter().map(field).collect::<Vec<_>>().join("|")
}

#[test]
fn a_line_is_read_as_a_person_would_read_it() {
    let same = [
        (
            &[
                "23.5,41",
                "23.5, 41",
                "23.5;41",
                "23.5\t41",
                " 23.5   41 ",
                "23.5,\t41",
                "23,5;41,0",
                "(23.5, 41)",
                "[23.5 41]",
                "<23.5,41>",
                "| 23.5 | 41 |",
                "\"23.5\",\"41\"",
            ][..],
            "23.5|41",
        ),
        (
            &[
                "a:1,b:2",
                "a=1 b=2",
                "a: 1\t\tb:\t2",
                "a = 1; b = 2;",
                "a=1 | b=2",
                "a=1&b=2",
                r#"{"a": 1, "b": 2}"#,
                "{'a':1,'b':2}",
                ">a:1 >b:2",
                "a    :    1    b  =  2",
            ],
            "a=1|b=2",
        ),
        (
            &[
                "a: 1 C  b: 2 C",
                "a: 1 C b: 2 C",
                "a=1C,b=2C",
                "a: 1 *C, b: 2 deg C",
                "a: 1 (C) b: 2_C",
            ],
            "a=1 C|b=2 C",
        ),
        (&["1234,a:1", "1234 a=1", "[1234] a=1", "1234: a=1", "1234 -> a:1"], "1234|a=1"),
    ];
    let each = [
        ("12:00:01,5", "<12:00:01>|5"),
        ("2025-03-14 12:00:01,run 1,5", "<2025-03-14 12:00:01>|<run 1>|5"),
        ("t: 2025-03-14 12:00:01 a: 5", "t=<2025-03-14 12:00:01>|a=5"),
        ("1,,3,", "1|NaN|3|NaN"),
        ("1.5,2.5;", "1.5|2.5|NaN"),
        ("61.2C 4.1 L/min 40%", "61.2 C|4.1 L/min|40 %"),
        ("Hot in: 61.2 °C Sensor 2: 4 m3/h", "Hot in=61.2 °C|Sensor 2=4 m3/h"),
        ("a: 1 furlongs  b: 2", "a=1|<furlongs>|b=2"),
        ("Temp (C): 23, T2[degF]=70", "Temp (C)=23|T2[degF]=70"),
        ("T1 [degC] T2 [degC]", "<T1 [degC]>|<T2 [degC]>"),
        (r#"{"hot":{"in":60},"t":[1,null],"ok":true}"#, "hot_in=60|t_1=1|t_2=NaN|ok=<true>"),
        ("+2.25772018E+01_C,+0.000SECS,+00000RDNG#", "22.5772018 C|0 SECS|0 RDNG#"),
        ("A +014.70 +025.00 N2 LCK", "<A>|14.7|25|<N2>|<LCK>"),
        ("+009.00E+9,+001.00E+9,1000000000", "NaN|NaN|1000000000"),
        ("4x.1,2x,3 sensors found", "<4x.1>|<2x>|<3 sensors found>"),
    ];
    let all = same.iter().flat_map(|(lines, read)| lines.iter().map(move |line| (*line, *read)));
    for (line, read) in all.chain(each) {
        assert_eq!(shown(tokens(line)), read, "{line:?}");
    }
    assert_eq!(shown(tokens_named_by_words("T1 23.5 C, hot out 41")), "T1=23.5 C|hot out=41");
}

#[test]
fn words_for_no_reading_are_missing_numbers() {
    for word in ["nan", "NAN", "inf", "-inf", "ovf", "BURNOUT", "+++++++", "", "-9999", "9.9E+37"] {
        assert!(matches!(value(word), FieldValue::Number(x) if x.is_nan()), "{word:?}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 1000, rng_seed: prop::test_runner::RngSeed::Fixed(3), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn no_line_makes_it_panic_or_gives_an_infinity(
        line in prop_oneof![r#"(a|T1|deg|C|nan|1e999|°|é|->|  |[-+*_>?#:=,;.|& \t"'(){}<\[\]]|[0-9]{1,4}){0,30}"#, ".{0,40}"],
    ) {
        for fields in [tokens(&line), tokens_named_by_words(&line)] {
            let values: Vec<_> = fields.into_iter().map(|field| field.value).collect();
            prop_assert!(values.iter().filter_map(FieldValue::number).all(|x| !x.is_infinite()));
        }
    }
}
