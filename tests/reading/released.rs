//! Rules of format 1, as the release 0fac85c saved them, give what they gave. Never save these files anew.

use graybox::{Format, Rule};
use rust_xlsxwriter::Format as Shown;

use crate::{assert_says, predicted, table, workbook};

const RETURNS: &str = "bought;returned;price;points
08.01.2024;21.01.2024;67,21;449
28.08.2024;28.09.2024;99,73;788
14.04.2024;16.04.2024;218,45;
";

/// The rule in a file, and the same once it is saved in today's format.
fn both(text: &str) -> [Rule; 2] {
    let rule = Rule::load(text).unwrap();
    [Rule::load(&rule.save()).unwrap(), rule]
}

#[test]
fn the_command_lines_smtlib_loads() {
    for rule in both(include_str!("released/parcels.smt2")) {
        let parcels = "shipped,depot,weight\n2024-07-17,Porto,1\n2024-07-16,Porto,25.1\n2024-01-01,Lyon,25.2\n";
        assert_eq!(predicted(&rule, parcels).unwrap(), "true false true");
    }
    for rule in both(include_str!("released/returns.smt2")) {
        assert_eq!(predicted(&rule, RETURNS).unwrap(), "refund refuse voucher");
    }
}

#[test]
fn the_librarys_smtlib_keeps_its_kinds() {
    for rule in both(include_str!("released/returns-saved.smt2")) {
        assert_eq!(predicted(&rule, RETURNS).unwrap(), "refund refuse voucher");
        assert_says(&rule.print(Format::Python).unwrap(), "bought: str");
    }
}

#[test]
fn a_json_report_loads() {
    let fees = table(include_bytes!("../../samples/learn/fees.csv"));
    for rule in both(include_str!("released/fees.json")) {
        assert!(rule.check(&fees).unwrap().mistakes.is_empty());
    }
}

#[test]
fn a_rule_from_a_workbook_still_takes_percentages_as_stored() {
    let book = workbook(&["rate"], |sheet| {
        let percent = Shown::new().set_num_format("0%");
        sheet
            .write_column_with_format(1, 0, [0.05, 0.15], &percent)
            .map(drop)
    });
    for rule in both(include_str!("released/rate.smt2")) {
        assert_eq!(predicted(&rule, &book).unwrap(), "false true");
    }
}
