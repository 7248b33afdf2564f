//! The algebra cases of Library Checker, from the folder that `LIBRARY_CHECKER` names. It has a
//! folder for each problem, with a case in each `X.in` and its answer in `X.out`.

use crate::oracle::Oracle;
use modpoly_algebra::{Error, PolyRing};
use std::path::{Path, PathBuf};

const MODULUS: u64 = 998_244_353;

const PROBLEMS: [&str; 16] = [
    "composition_of_formal_power_series",
    "compositional_inverse_of_formal_power_series",
    "division_of_polynomials",
    "exp_of_formal_power_series",
    "find_linear_recurrence",
    "inv_of_formal_power_series",
    "inv_of_polynomials",
    "kth_term_of_linearly_recurrent_sequence",
    "log_of_formal_power_series",
    "multipoint_evaluation",
    "polynomial_interpolation",
    "polynomial_root_finding",
    "polynomial_taylor_shift",
    "pow_of_formal_power_series",
    "product_of_polynomial_sequence",
    "sqrt_of_formal_power_series",
];

/// The numbers in a file, or `None` for the answer -1.
fn numbers(path: &Path) -> Option<Vec<u64>> {
    let text = std::fs::read_to_string(path).unwrap();
    (text.trim() != "-1").then(|| text.split_whitespace().map(|x| x.parse().unwrap()).collect())
}

fn solve(r: &PolyRing<u32>, problem: &str, input: &[u64]) -> Result<Option<Vec<u32>>, Error> {
    // Only an exponent or an index is wider than 32 bits.
    let (words, n) = (Vec::from_iter(input.iter().map(|&x| x as u32)), input[0] as usize);
    let counted = |f: &[u32]| [&[f.len() as u32], f].concat();
    Ok(Some(match problem {
        "composition_of_formal_power_series" => {
            r.compose_series(&words[1..][..n], &words[1 + n..], n)?
        }
        "compositional_inverse_of_formal_power_series" => r.revert_series(&words[1..], n)?,
        "find_linear_recurrence" => counted(&r.find_recurrence(&words[1..])?),
        "inv_of_polynomials" => {
            let inverse = r.modulo(&words[2 + n..])?.inv(&words[2..][..n])?;
            return Ok(inverse.map(|inverse| counted(&r.poly(&inverse))));
        }
        "kth_term_of_linearly_recurrent_sequence" => {
            vec![r.recurrence_term(&words[2 + n..], &words[2..][..n], input[1])?]
        }
        "polynomial_root_finding" => counted(&r.roots(&words[1..])?),
        "division_of_polynomials" => {
            let (q, rest) = r.div_rem(&words[2..][..n], &words[2 + n..])?;
            [vec![q.len() as u32, rest.len() as u32], q, rest].concat()
        }
        "exp_of_formal_power_series" => r.exp_series(&words[1..], n)?,
        "inv_of_formal_power_series" => r.inv_series(&words[1..], n)?,
        "log_of_formal_power_series" => r.log_series(&words[1..], n)?,
        "multipoint_evaluation" => r.evaluate(&words[2..][..n], &words[2 + n..])?,
        "polynomial_interpolation" => r.interpolate(&words[1..][..n], &words[1 + n..])?,
        "polynomial_taylor_shift" => r.taylor_shift(&words[2..], words[1])?,
        "pow_of_formal_power_series" => r.pow_series(&words[2..], input[1], n)?,
        "product_of_polynomial_sequence" => {
            let mut rest = &words[1..];
            let factor = |_| &rest.split_off(..rest[0] as usize + 2).unwrap()[1..];
            r.product(&Vec::from_iter((0..n).map(factor)))?
        }
        "sqrt_of_formal_power_series" => return r.sqrt_series(&words[1..], n),
        _ => unreachable!("{problem} is not in the list"),
    }))
}

/// What all right answers have in common, where there are several.
fn essence(problem: &str, input: &[u64], mut answer: Vec<u64>) -> Vec<u64> {
    let oracle = Oracle(MODULUS);
    match problem {
        "find_linear_recurrence" => {
            let (weights, terms) = (&answer[1..], &input[1..]);
            [&answer[..1], &oracle.continued(weights, &terms[..weights.len()], terms.len())]
                .concat()
        }
        "polynomial_root_finding" => {
            answer[1..].sort_unstable();
            answer
        }
        "sqrt_of_formal_power_series" => oracle.mul_low(&answer, &answer, answer.len()),
        _ => answer,
    }
}

#[test]
#[ignore = "needs Library Checker's data; .ci/vectors runs it"]
fn published_cases() {
    let root = PathBuf::from(std::env::var_os("LIBRARY_CHECKER").expect("LIBRARY_CHECKER is set"));
    let r = PolyRing::new(MODULUS as u32).unwrap();
    for problem in PROBLEMS {
        let files = std::fs::read_dir(root.join(problem)).unwrap().map(|file| file.unwrap().path());
        let cases = Vec::from_iter(files.filter(|path| path.extension() == Some("in".as_ref())));
        assert!(!cases.is_empty(), "{problem} has no cases");
        for case in &cases {
            let input = numbers(case).unwrap();
            let ours = solve(&r, problem, &input).unwrap().map(crate::cases::widen);
            let answers = [ours, numbers(&case.with_extension("out"))];
            let answers = answers.map(|answer| answer.map(|x| essence(problem, &input, x)));
            assert!(answers[0] == answers[1], "{}", case.display());
        }
        println!("{problem}: {} passed", cases.len());
    }
}
