//! Prints a family of programs that share their functions.
//!
//! The functions are printed once. Each member has its passes and its tables in a struct `Own`, to
//! which the runtime's `call` leads.

use super::expr::Linkage;
use super::{algorithm, outline, pass, passes_module, table_entries};
use crate::context::Context;
use crate::expr::Tables;
use crate::generator::Compiled;
use crate::program::LoopProgram;
use std::collections::BTreeMap;
use std::rc::Rc;

/// What the family's text needs of one member. It is plain data, and can come from another thread.
pub struct Member {
    /// Its tables, with the numbers in which it differs from the others.
    pub tables: Tables,
    /// See [`Context::unknown_sizes`].
    pub sizes: Vec<usize>,
    outline: String,
    passes: String,
    /// By the name of each pass, the path of the module that holds it.
    places: BTreeMap<String, String>,
}

impl Member {
    /// The member with these passes. Those that its sibling has stay there, in the module of the
    /// given path.
    pub fn new(
        context: &Context,
        tables: Tables,
        passes: &[Rc<Compiled>],
        sibling: Option<(&str, &Self)>,
    ) -> Self {
        let (mut own, mut places) = (Vec::new(), BTreeMap::new());
        for compiled in passes {
            let name = compiled.pass.name();
            let holder = sibling.filter(|(_, sibling)| sibling.places.contains_key(&name));
            own.extend(holder.is_none().then(|| compiled.clone()));
            places.insert(
                name,
                holder.map_or("passes".into(), |(path, _)| format!("{path}::passes")),
            );
        }
        Self {
            tables,
            sizes: context.unknown_sizes(),
            outline: outline(context),
            passes: passes_module(context, &own, Linkage::Shared),
            places,
        }
    }
}

/// The path by which a member of another family reaches one of this.
pub fn member_path(family: &str, index: usize) -> String {
    format!("super::super::{family}::member{index}")
}

/// A module that holds the family, and a static `PROGRAMS` that lists its members in order. `shared`
/// has every branch that one of them takes.
pub fn module(name: &str, shared: &LoopProgram, members: &[Member]) -> String {
    let (functions, used) = algorithm(shared, Linkage::Shared);
    let mut fields = String::new();
    for (table, is_scalar) in &used {
        fields += &format!(
            "{}: {},\n",
            table.0.to_lowercase(),
            if *is_scalar { "usize" } else { "&'static [u32]" }
        );
    }
    for compiled in &shared.passes {
        let types: String =
            compiled.arguments.iter().map(|&x| format!(", {}", pass::parameter(x).1)).collect();
        fields += &format!("{}: unsafe fn(&abi::Field{types}),\n", compiled.pass.name());
    }
    let member = |(index, member): (usize, &Member)| {
        let mut values = String::new();
        for (table, is_scalar) in &used {
            let entries = table_entries(&member.tables, *table);
            let value = if *is_scalar {
                entries.first().unwrap_or(&0).to_string()
            } else {
                format!("&{entries:?}")
            };
            values += &format!("{}: {value},\n", table.0.to_lowercase());
        }
        for compiled in &shared.passes {
            let (name, ignored) = (compiled.pass.name(), ", _".repeat(compiled.arguments.len()));
            values += &match member.places.get(&name) {
                Some(place) => format!("{name}: {place}::{name},\n"),
                None => format!("{name}: |_{ignored}| no_rule(),\n"),
            };
        }
        format!(
            "pub(crate) mod member{index} {{
                use super::*;
                static OWN: Own = Own {{ {values} }};
                pub static PROGRAM: Program = Program {{
                    outline: {outline},
                    code: Code::new::<Word>(run, needs, (&raw const OWN).cast()),
                }};
                {passes}
            }}\n",
            outline = member.outline,
            passes = member.passes,
        )
    };
    format!(
        "pub mod {name} {{
            use super::runtime::{{Geometry, Reduction, Outline, Plans, Program, Simd, lanes}};
            use lanes::abi;
            pub static PROGRAMS: &[&Program] = &[{list}];
            struct Own {{ {fields} }}
            #[inline(always)]
            fn own(call: &Call<Word>) -> &Own {{ unsafe {{ &*call.own.cast() }} }}
            {functions}{members}
        }}\n",
        list = (0..members.len())
            .map(|index| format!("&member{index}::PROGRAM, "))
            .collect::<String>(),
        members = members.iter().enumerate().map(member).collect::<String>(),
    )
}

/// The module of a family without members.
pub fn empty_module(name: &str) -> String {
    format!("pub mod {name} {{ pub static PROGRAMS: &[&super::runtime::Program] = &[]; }}\n")
}
