//! Takes out of an optimised program what the linker cannot tell is never needed.

use walrus::ir::{Call, Instr, InstrLocId, InstrSeq, Unreachable, VisitorMut, dfs_pre_order_mut};
use walrus::{FunctionId, FunctionKind, Module};

pub fn trim(module: &mut Module) -> Result<(), String> {
    drop_lazy_hydration(module)?;
    drop_panic_messages(module)?;
    drop_stream_adapters(module);
    walrus::passes::gc::run(module);
    Ok(())
}

fn functions_named(module: &Module, test: impl Fn(&str) -> bool) -> Vec<FunctionId> {
    let named = module.funcs.iter().filter(|function| function.name.as_deref().is_some_and(&test));
    named.map(|function| function.id()).collect()
}

/// Every `AnyView` carries a second, asynchronous way to hydrate, which only Leptos's lazy loading calls.
fn drop_lazy_hydration(module: &mut Module) -> Result<(), String> {
    let is_lazy = |name: &str| name.starts_with('<') && name.contains("IntoAny>::into_any::hydrate_async");
    let lazy = functions_named(module, is_lazy);
    if lazy.is_empty() {
        return Err("found no lazy hydration to drop. Has Leptos renamed or removed it?".into());
    }
    for id in lazy {
        if let FunctionKind::Local(function) = &mut module.funcs.get_mut(id).kind {
            let mut body = function.builder_mut().func_body();
            body.instrs_mut().clear();
            body.unreachable();
        }
    }
    Ok(())
}

/// A library exports these for server functions that stream, of which there are none.
fn drop_stream_adapters(module: &mut Module) {
    let adapters = module.exports.iter().filter(|export| export.name.contains("intounderlying"));
    for id in adapters.map(|export| export.id()).collect::<Vec<_>>() {
        module.exports.delete(id);
    }
}

/// A panic still covers the screen and stops the program. Only an ordinary build says where and why.
fn drop_panic_messages(module: &mut Module) -> Result<(), String> {
    let panics = functions_named(module, |name| {
        let is_standard = ["core", "alloc", "std"].iter().any(|library| name.starts_with(library));
        is_standard && ["panic", "_fail", "handle_error"].iter().any(|word| name.contains(word))
    });
    let [cover] = functions_named(module, |name| name.contains("browser::start::cover_screen"))[..] else {
        return Err("found no `cover_screen` to call in place of a panic".into());
    };
    let mut rewrite = SilentPanics { panics, cover, rewritten: 0 };
    for (_, function) in module.funcs.iter_local_mut() {
        let entry = function.entry_block();
        dfs_pre_order_mut(&mut rewrite, function, entry);
    }
    if rewrite.rewritten == 0 {
        return Err("found no panics to shorten. Has the standard library renamed them?".into());
    }
    Ok(())
}

struct SilentPanics {
    panics: Vec<FunctionId>,
    cover: FunctionId,
    rewritten: usize,
}

impl VisitorMut for SilentPanics {
    fn start_instr_seq_mut(&mut self, block: &mut InstrSeq) {
        let [.., (Instr::Call(call), _), (Instr::Unreachable(_), _)] = &block.instrs[..] else { return };
        if !self.panics.contains(&call.func) {
            return;
        }
        block.instrs.truncate(block.instrs.len() - 2);
        while block.instrs.pop_if(|(instruction, _)| only_prepares_arguments(instruction)).is_some() {}
        let ending = [Instr::Call(Call { func: self.cover }), Instr::Unreachable(Unreachable {})];
        block.instrs.extend(ending.map(|instruction| (instruction, InstrLocId::default())));
        self.rewritten += 1;
    }
}

fn only_prepares_arguments(instruction: &Instr) -> bool {
    use Instr::*;
    matches!(
        instruction,
        Const(_) | LocalGet(_) | LocalSet(_) | LocalTee(_) | Load(_) | Store(_) | Binop(_) | Unop(_)
    )
}
