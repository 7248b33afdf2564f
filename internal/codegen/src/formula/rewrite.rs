//! The two identities that derive the inverse and the product from the forward transform.

use super::{Formula, Subproblem, Work};
use crate::expr::{Index, Symbol};
use modpoly_core::Second;

impl Formula {
    /// The conjugate transpose of a complete forward transform, which undoes it up to its size.
    /// Transposing a product reverses it, so the inverse walks the same tree backwards.
    ///
    /// # Panics
    /// If it is no such transform.
    pub fn mirror(&self) -> Self {
        let all = |parts: &[Self]| parts.iter().map(Self::mirror).collect::<Vec<_>>();
        match self {
            Self::Identity => Self::Identity,
            Self::Compose(factors) => Self::compose(all(factors).into_iter().rev()),
            Self::DirectSum(terms) => Self::DirectSum(all(terms)),
            Self::DirectSumOver(range, term) => {
                Self::DirectSumOver(range.clone(), term.mirror().into())
            }
            Self::If(condition, arms) => {
                Self::choose(condition.clone(), arms[0].mirror(), arms[1].mirror())
            }
            Self::At(starts, inner) => Self::At(starts.clone(), inner.mirror().into()),
            Self::Rule(name, inner) => Self::Rule(name, inner.mirror().into()),
            Self::Call(call) if call.problem.work() == Some(Work::Forward) => {
                Self::Call(Subproblem {
                    problem: call.problem.with_work(Work::Inverse),
                    ..call.clone()
                })
            }
            _ => panic!("{self:?} has no mirror"),
        }
    }

    /// `inverse ∘ P ∘ (forward × forward)`, where `P` multiplies the leaves, in depth-first order.
    ///
    /// `P` is a direct sum over the leaves, so it splits wherever the transforms do:
    ///
    /// ```text
    /// (⊕ A) ∘ P ∘ (⊕ B × ⊕ B)            ->  ⊕ (A ∘ P ∘ (B × B))
    /// (C ∘ A) ∘ P ∘ (B ∘ D × B ∘ D)      ->  C ∘ (A ∘ P ∘ (B × B)) ∘ (D × D)
    /// ```
    ///
    /// Where `A` and `B` are calls on one part of the tree, the middle is a new problem.
    ///
    /// # Panics
    /// If the two do not split the leaves alike.
    pub fn depth_first(inverse: &Self, forward: &Self) -> Self {
        let fuse = Self::depth_first;
        match (inverse, forward) {
            (Self::Identity, Self::Identity) => Self::Identity,
            (Self::Compose(factors), _) => {
                let (inner, outer) = factors.split_last().expect("a product has factors");
                Self::compose(outer.iter().cloned().chain([fuse(inner, forward)]))
            }
            (_, Self::Compose(factors)) => {
                let outer = Self::compose(factors[1..].iter().cloned());
                Self::compose([fuse(inverse, &factors[0]), outer.on_both_operands()])
            }
            (Self::DirectSum(a), Self::DirectSum(b)) if a.len() == b.len() => {
                Self::DirectSum(a.iter().zip(b).map(|(a, b)| fuse(a, b)).collect())
            }
            (Self::DirectSumOver(range, a), Self::DirectSumOver(same, b)) if range == same => {
                Self::DirectSumOver(range.clone(), fuse(a, b).into())
            }
            (Self::If(condition, a), Self::If(same, b)) if condition == same => {
                Self::choose(condition.clone(), fuse(&a[0], &b[0]), fuse(&a[1], &b[1]))
            }
            (Self::At(starts, a), Self::At(same, b)) if starts == same => {
                Self::At(starts.clone(), fuse(a, b).into())
            }
            (Self::Rule(_, a), Self::Rule(name, b)) => Self::Rule(name, fuse(a, b).into()),
            (Self::Rule(_, a), _) => fuse(a, forward),
            (Self::Call(_), Self::Call(call)) if *inverse == forward.mirror() => {
                Self::Call(Subproblem {
                    problem: call.problem.with_work(Work::Product),
                    ..call.clone()
                })
            }
            _ => panic!("{inverse:?} does not split as {forward:?} does"),
        }
    }

    /// `self × self`, except that a square or a prepared operand needs no second transform.
    pub fn on_both_operands(self) -> Self {
        Self::cross(self.clone(), self.when(Symbol::Second.is(Second::Plain)))
    }
}
