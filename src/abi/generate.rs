//! A part of `build.rs`: writes the tables of `src/abi` from the source of `zircon-abi`.
//!
//! Only names are read here. Values, sizes and offsets are left for the compiler to fill in.

use std::collections::BTreeMap;
use std::error::Error;
use std::fs;
use std::path::{Path, PathBuf};

use quote::ToTokens;
use syn::ext::IdentExt;
use syn::{FnArg, ForeignItem, Item, ItemStruct, ReturnType, Signature, Type};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// The modules that declare system calls, as opposed to library functions.
const SYSCALL_MODULES: [&str; 2] = ["syscalls", "syscalls_next.rs"];

#[derive(Default)]
struct Declarations {
    aliases: BTreeMap<String, Type>,
    structs: BTreeMap<String, ItemStruct>,
    /// Names and types, in the order of the source.
    constants: Vec<(String, Type)>,
    syscalls: BTreeMap<String, Signature>,
}

pub fn tables(source: &Path) -> Result<String> {
    let mut all = Declarations::default();
    for path in entries(source)? {
        let has_syscalls = SYSCALL_MODULES.iter().any(|module| path.ends_with(module));
        all.read(&path, has_syscalls)?;
    }
    let integers = all.constants.iter().filter(|(_, ty)| all.is_signed(ty).is_some());
    let constants = join(integers.map(|(name, ty)| {
        format!("Constant {{ name: {name:?}, alias: {:?}, value: {name} as u64 }}", text(ty))
    }));
    let syscalls = join(all.syscalls.values().map(|signature| all.syscall(signature)));
    let structs = join(all.structs.values().map(|it| all.structure(it)));
    Ok(format!(
        "pub static CONSTANTS: &[Constant] = &[{constants}];\n\
         pub static SYSCALLS: &[Syscall] = &[{syscalls}];\n\
         pub static STRUCTS: &[Struct] = &[{structs}];\n"
    ))
}

impl Declarations {
    fn read(&mut self, path: &Path, has_syscalls: bool) -> Result<()> {
        if path.is_dir() {
            return entries(path)?.iter().try_for_each(|path| self.read(path, has_syscalls));
        }
        if path.extension() != Some("rs".as_ref()) || path.ends_with("typed.rs") {
            return Ok(());
        }
        for item in syn::parse_file(&fs::read_to_string(path)?)?.items {
            match item {
                Item::Type(it) => _ = self.aliases.insert(it.ident.to_string(), *it.ty),
                Item::Struct(it) if it.ident.to_string().starts_with("zx_") => {
                    self.structs.insert(it.ident.to_string(), it);
                }
                Item::Const(it) if it.ident.to_string().starts_with("ZX_") => {
                    self.constants.push((it.ident.to_string(), *it.ty));
                }
                Item::ForeignMod(block) if has_syscalls => {
                    for item in block.items {
                        if let ForeignItem::Fn(it) = item {
                            self.syscalls.insert(it.sig.ident.to_string(), it.sig);
                        }
                    }
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn syscall(&self, signature: &Signature) -> String {
        let parameters = join(signature.inputs.iter().filter_map(|input| {
            let FnArg::Typed(input) = input else { return None };
            let (name, ty) = (text(&input.pat), self.describe(&input.ty));
            Some(format!("Parameter {{ name: {name:?}, ty: {ty} }}"))
        }));
        let result = match &signature.output {
            ReturnType::Default => "Type::Void".into(),
            ReturnType::Type(_, ty) => self.describe(ty),
        };
        let name = signature.ident.to_string();
        format!("Syscall {{ name: {name:?}, parameters: &[{parameters}], result: {result} }}")
    }

    fn structure(&self, item: &ItemStruct) -> String {
        let owner = item.ident.to_string();
        let fields = join(item.fields.iter().filter_map(|field| {
            let (ident, ty) = (field.ident.as_ref()?, self.describe(&field.ty));
            let name = ident.unraw().to_string();
            Some(format!(
                "Field {{ name: {name:?}, offset: offset_of!({owner}, {ident}), ty: {ty} }}"
            ))
        }));
        format!("Struct {{ name: {owner:?}, size: size_of::<{owner}>(), fields: &[{fields}] }}")
    }

    fn describe(&self, ty: &Type) -> String {
        let name = text(ty);
        if let Some(is_signed) = self.is_signed(ty) {
            return format!(
                "Type::Integer {{ alias: {name:?}, size: size_of::<{name}>(), is_signed: {is_signed} }}"
            );
        }
        if let Some(index) = self.structs.keys().position(|it| *it == name) {
            return format!("Type::Struct({index})");
        }
        match ty {
            Type::Never(_) => "Type::Never".into(),
            Type::Ptr(it) => {
                let (to, is_mutable) = (self.describe(&it.elem), it.mutability.is_some());
                format!("Type::Pointer {{ to: &{to}, is_mutable: {is_mutable} }}")
            }
            Type::Array(it) => {
                format!("Type::Array(&{}, {})", self.describe(&it.elem), text(&it.len))
            }
            _ if name == "c_void" => "Type::Void".into(),
            _ => match self.aliases.get(&name) {
                Some(target) => self.describe(target),
                None => format!("Type::Opaque(size_of::<{name}>())"),
            },
        }
    }

    /// `None` unless it is an integer.
    fn is_signed(&self, ty: &Type) -> Option<bool> {
        match text(ty).as_str() {
            "i8" | "i16" | "i32" | "i64" | "isize" | "c_char" | "c_int" => Some(true),
            "u8" | "u16" | "u32" | "u64" | "usize" | "bool" => Some(false),
            alias => self.is_signed(self.aliases.get(alias)?),
        }
    }
}

fn entries(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut paths: Vec<PathBuf> =
        fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<Result<_>>()?;
    paths.sort();
    Ok(paths)
}

fn text(tokens: &impl ToTokens) -> String {
    tokens.to_token_stream().to_string()
}

fn join(items: impl Iterator<Item = String>) -> String {
    items.collect::<Vec<_>>().join(",\n")
}
