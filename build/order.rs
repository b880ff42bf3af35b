//! Puts a program's functions in the order that compresses best: those that look alike side by side.
//! walrus writes them by size, and offers no other order.

use wasm_encoder::reencode::{Error, Reencode};
use wasm_encoder::{CodeSection, FunctionSection, Module};
use wasmparser::{CodeSectionReader, FunctionBody, FunctionSectionReader, Parser, Payload, TypeRef};

pub fn by_likeness(program: &[u8]) -> Result<Vec<u8>, Error> {
    let (mut imported, mut shapes) = (0, Vec::new());
    for payload in Parser::new(0).parse_all(program) {
        match payload? {
            Payload::ImportSection(imports) => {
                for import in imports.into_imports() {
                    imported += usize::from(matches!(import?.ty, TypeRef::Func(_)));
                }
            }
            Payload::CodeSectionEntry(body) => shapes.push(opcodes(program, &body)?),
            _ => {}
        }
    }
    let mut order: Vec<usize> = (0..shapes.len()).collect();
    order.sort_by_key(|old| &shapes[*old]);
    let mut new_index: Vec<u32> = (0..).take(imported + order.len()).collect();
    for (new, old) in order.iter().enumerate() {
        new_index[imported + old] = (imported + new) as u32;
    }
    let mut module = Module::new();
    Reordering { order, new_index }.parse_core_module(&mut module, Parser::new(0), program)?;
    Ok(module.finish())
}

fn opcodes(program: &[u8], body: &FunctionBody) -> Result<Vec<u8>, Error> {
    let instructions = body.get_operators_reader()?.into_iter_with_offsets();
    instructions.map(|instruction| Ok(program[instruction?.1])).collect()
}

struct Reordering {
    /// Positions among the functions that have a body.
    order: Vec<usize>,
    /// By each function's old index, imports included.
    new_index: Vec<u32>,
}

impl Reencode for Reordering {
    type Error = std::convert::Infallible;

    fn function_index(&mut self, old: u32) -> Result<u32, Error> {
        Ok(self.new_index[old as usize])
    }

    fn parse_function_section(
        &mut self,
        to: &mut FunctionSection,
        from: FunctionSectionReader,
    ) -> Result<(), Error> {
        let types = from.into_iter().collect::<Result<Vec<_>, _>>()?;
        self.order.iter().for_each(|old| _ = to.function(types[*old]));
        Ok(())
    }

    fn parse_code_section(&mut self, to: &mut CodeSection, from: CodeSectionReader) -> Result<(), Error> {
        let bodies = from.into_iter().collect::<Result<Vec<_>, _>>()?;
        self.order.clone().into_iter().try_for_each(|old| self.parse_function_body(to, bodies[old].clone()))
    }
}
