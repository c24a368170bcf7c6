//! Tables and Gantt charts of the last answer.

use crate::Desk;

#[test]
fn a_table_has_a_row_for_each_atom_and_runs_no_formula() {
    let program = r#"p(1,"a,\"b\""). p(-2.5,"=1+1"). p(f(x,y),-g). p(" @x",1.0/3). p(7). -p(8)."#;
    let desk = Desk::with(&[("p.lp", program)]);
    let run = desk.run("p.lp -q --csv p/2=two.csv --csv -p=not.csv --csv q=none.csv");
    run.assert_ends(0, "none.csv is empty");
    let rows = ["-2.5,'=1+1", r#"1,"a,""b""""#, "' @x,'1/3", r#""f(x,y)",'-g"#];
    assert_eq!(desk.read("two.csv").lines().collect::<Vec<_>>(), rows);
    assert_eq!([desk.read("not.csv"), desk.read("none.csv")], ["8\n", ""]);
    desk.run("p.lp --csv plan.csv").assert_ends(2, "PREDICATE=FILE");
}

#[test]
fn nothing_is_written_without_an_answer() {
    let desk = Desk::with(&[("p.lp", ":- not a."), ("t.csv", "1\n")]);
    desk.run("p.lp --csv a=t.csv").assert_ends(0, "t.csv is not written");
    assert_eq!(desk.read("t.csv"), "1\n");
}

const BARS: &str = r#"job = {a}. #mixed at(job,nat). :- at(_,T), T < 480.
    #show bar(saw,T,T+60,J) : at(J,T).
    bar(saw,510,570,"<b>"). bar(saw,540,600,c). bar(drill,540,600,a). bar(drill,9,8,late)."#;

/// An attribute of the bar whose details start so.
fn attribute<'a>(svg: &'a str, details: &str, name: &str) -> &'a str {
    let bar = svg.split_once(&format!("<title>{details}")).expect(details).1;
    bar.split_once(&format!(" {name}=\"")).unwrap().1.split('"').next().unwrap()
}

#[test]
fn a_chart_has_lanes_where_bars_overlap_and_a_colour_for_each_label() {
    let desk = Desk::with(&[("p.lp", BARS)]);
    desk.run("p.lp -q --gantt g.svg").assert_ends(0, "leaves out `bar(drill,9,8,late)`");
    let svg = desk.read("g.svg");
    let bars = ["a on saw: 480 to 540", "&lt;b&gt; on saw", "c on saw", "a on drill"];
    let [first, overlapping, next, elsewhere] = bars.map(|bar| attribute(&svg, bar, "y"));
    assert!(first == next && first != overlapping && first != elsewhere, "{svg}");
    let [first, overlapping, next, elsewhere] = bars.map(|bar| attribute(&svg, bar, "fill"));
    assert!(first == elsewhere && first != overlapping && first != next, "{svg}");
    assert_eq!(attribute(&svg, "c on saw", "x"), attribute(&svg, "a on drill", "x"));
}

#[test]
fn a_page_shows_clock_times_and_needs_no_other_file() {
    let desk = Desk::with(&[("p.lp", BARS)]);
    desk.run("p.lp --gantt g.html --clock minutes").text();
    let page = desk.read("g.html");
    assert!(page.contains("a on saw: 08:00 to 09:00") && page.contains(">09:30<"), "{page}");
    assert!(!["<b>", "src=", "href=", "url("].iter().any(|it| page.contains(it)), "{page}");
    crate::run("a.", "p.lp --gantt g.html").assert_ends(0, "#show bar(");
}
