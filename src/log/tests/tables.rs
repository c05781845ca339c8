//! Whole tables: results read back, and fluids' properties.

use super::*;
use crate::physics::fluid::TableRow;

fn from_file<T>(content: &str, read: impl Fn(&Path) -> T) -> T {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("table");
    std::fs::write(&path, content).unwrap();
    read(&path)
}

fn table(content: &str) -> Result<DataTable> {
    from_file(content, |path| DataTable::read(path, &LogOptions::default()))
}

#[test]
fn results_read_back_alike_from_csv_and_json() {
    let csv = "point,label,verdict,flags,notes,ua [W/K],q [W]\n\
        1,'=A1,rejected,no-flow balance,\"No flow, \"\"hot\"\"; check it\",,\n\
        2,7,accepted,,,184.014,1558.2\n";
    let json = r#"{"format": 1, "units": {"ua": "W/K"}, "points": [
        {"point": 1, "label": "=A1", "flags": ["no-flow", "balance"], "notes": ["No flow, \"hot\"; check it"], "ua": null},
        {"point": 2, "label": "7", "flags": [], "notes": [], "ua": 184.014}]}"#;
    for content in [csv, json] {
        let table = table(content).unwrap();
        let texts = |name| [0, 1].map(|row| table.column(name).unwrap().text(row));
        assert_eq!(texts("label"), ["=A1", "7"]);
        assert_eq!(texts("flags"), ["no-flow balance", ""]);
        assert_eq!(texts("notes"), ["No flow, \"hot\"; check it", ""]);
        let ua = table.column("UA").unwrap();
        assert!(ua.numbers[0].is_nan() && ua.numbers[1] == 184.014);
        assert_eq!(ua.heading.unit.as_deref(), Some("W/K"));
        assert_eq!(table.warnings, [""; 0]);
    }
}

#[test]
fn other_json_is_refused() {
    for (content, message) in [
        ("{\"fits\": []}", "no list of `points`"),
        ("{\"format\": 2}", "newer"),
        ("{\"a\":", "not valid"),
    ] {
        assert!(table(content).unwrap_err().to_string().contains(message));
    }
}

#[test]
fn properties_are_converted_from_the_units_in_the_header() {
    let content = "T (°F);cp [kJ/(kg K)];mu [cP]\n32;1,5;250\n212;2,25;\n";
    let rows = from_file(content, property_table).unwrap();
    let cold = TableRow {
        temperature: 0.0,
        heat_capacity: 1500.0,
        density: None,
        viscosity: Some(0.25),
        conductivity: None,
    };
    assert_eq!(
        rows,
        [cold, TableRow { temperature: 100.0, heat_capacity: 2250.0, viscosity: None, ..cold }]
    );
}

#[test]
fn a_kinematic_viscosity_is_multiplied_by_its_rows_density() {
    for (columns, cells, expected) in [
        ("viscosity [cSt]", "50", 0.04),
        ("Kinematic viscosity (mm2/s)", "50", 0.04),
        ("nu [cSt],mu [cP]", "50,41", 0.041),
        ("viscosity [cSt],viscosity [cP]", "50,41", 0.041),
    ] {
        let content = format!(
            "T [degC],cp [J/(kg K)],rho [kg/m3],{columns}\n20,1900,900,{cells}\n40,2000,800,{cells}\n"
        );
        let found = from_file(&content, property_table).unwrap()[1].viscosity.unwrap();
        assert!((found / expected - 1.0).abs() < 1e-12, "{columns}: {found}");
    }
}

#[test]
fn a_property_table_leaves_nothing_to_chance() {
    for (content, message) in [
        ("T [degC],cp\n20,1.9\n40,2.0\n", "`cp` needs the unit"),
        ("T [degC],cp [J/(kg K)],viscosity [mm2/s]\n20,1900,46\n40,2000,20\n", "needs a density"),
        ("T [degC],cp [J/(kg K)],mu [cSt]\n20,1900,46\n40,2000,20\n", "dynamic viscosity"),
        ("T [degC],rho [kg/m3]\n20,870\n40,860\n", "no column `heat_capacity`"),
        ("T [degC],cp [J/(kg K)]\n20,1900\n30,\n40,2000\n", "line 3 has no heat_capacity"),
        ("T [degC],cp [J/(kg K)]\n20,1900\n30\n40,2000\n", "too few fields (line 3)"),
    ] {
        let error = from_file(content, property_table).unwrap_err();
        assert!(error.to_string().contains(message), "{error}");
    }
}
