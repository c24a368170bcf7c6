//! A grounder for AC(C) and answer set programs that leaves constraint sorts unground.
