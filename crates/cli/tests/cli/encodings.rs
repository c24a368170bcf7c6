//! Files as people save them give the result of a clean one.

use crate::Desk;

const CLEAN: &str = "% café\ncity(\"Besançon\").\nfar(C) :- city(C), not -far(C), 1 <= 2.\n";

fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    format!("\u{feff}{text}").encode_utf16().flat_map(to_bytes).collect()
}

#[test]
fn encodings_line_ends_and_pasted_symbols_change_nothing() {
    let desk = Desk::with(&[("clean.lp", CLEAN)]);
    let expected = desk.run("clean.lp").text();
    assert!(expected.contains("far(\"Besançon\")"));
    let pasted = CLEAN
        .replace(":-", "←")
        .replace("-far", "¬far")
        .replace("<=", "≤")
        .replace(", ", ",\u{a0}");
    let variants = [
        format!("\u{feff}{CLEAN}").into_bytes(),
        utf16(CLEAN, u16::to_le_bytes),
        utf16(CLEAN, u16::to_be_bytes),
        CLEAN.replace('\n', "\r\n").into_bytes(),
        CLEAN.replace('\n', "\r").into_bytes(),
        CLEAN.trim_end().into(),
        pasted.into_bytes(),
    ];
    for (index, bytes) in variants.iter().enumerate() {
        desk.write("mes données/é 1.lp", bytes);
        assert_eq!(desk.run("'mes données/é 1.lp'").text(), expected, "variant {index}");
    }

    desk.write("legacy.lp", CLEAN.chars().map(|c| c as u8).collect::<Vec<_>>());
    let legacy = desk.run("legacy.lp");
    legacy.assert_ends(0, "Windows-1252");
    assert_eq!(legacy.stdout, expected);
}

#[test]
fn an_empty_file_has_the_empty_answer() {
    assert!(crate::run("", "p.lp").text().starts_with("Answer: 1\n\nSATISFIABLE\n"));
}

#[test]
fn any_script_stands_in_strings_and_comments() {
    let text = crate::run("p(\"日本語 שלום\"). % Ελληνικά 🙂\n", "p.lp").text();
    assert_eq!(text.lines().nth(1), Some("p(\"日本語 שלום\")"));
}

#[test]
fn the_other_formats_are_decoded_alike() {
    let desk = Desk::with(&[]);
    for (dialect, text) in [
        ("--dialect lparse", "p(1).\nq ← p(1), not ¬q, 1 ≤ 2.\n"),
        (
            "",
            "sorts\n#s = 0..5.\npredicates\np(#s).\nq().\nrules\np(1).\nq ← p(1), not ¬q, 1 ≤ 2.\n",
        ),
        ("", "asp 1 0 0\n4 4 p(1) 0\n4 1 q 0\n0\n"),
    ] {
        for bytes in [
            format!("\u{feff}{text}").into_bytes(),
            utf16(text, u16::to_le_bytes),
            text.replace('\n', "\r\n").into_bytes(),
            text.replace('\n', "\r").into_bytes(),
            text.trim_end().into(),
        ] {
            desk.write("p.lp", bytes);
            let printed = desk.run(&format!("p.lp {dialect}")).text();
            assert_eq!(printed.lines().nth(1), Some("p(1) q"), "{text}");
        }
    }
}

#[test]
fn a_byte_order_mark_outweighs_a_stray_byte() {
    let desk = Desk::with(&[]);
    desk.write("p.lp", ["\u{feff}p(\"é\"). % ".as_bytes(), &[0xe9]].concat());
    assert_eq!(desk.run("p.lp").text().lines().nth(1), Some("p(\"é\")"));
}
