//! Every compile error, as the user sees it. Each file must give one error for each mistake.

#[test]
fn diagnostics() {
    let cases = trybuild::TestCases::new();
    cases.compile_fail("tests/ui/*.rs");
    // With a passing case, trybuild builds instead of checking, which is when `Conv` is checked.
    cases.pass("tests/ui/pass/*.rs");
}
