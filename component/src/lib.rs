//! The component framework of `fuchsia.sys2`.
//!
//! | Module | Job |
//! | --- | --- |
//! | [`decl`] | Declarations and the rules that they obey. Pure. |
//! | [`model`] | The tree of instances, routing, lifecycle and scheduled work. Pure. |
//! | [`manifest`] | Compiles `.cml` files to declarations. |
//! | [`packages`] | The built-in resolvers, which find manifests on the host. |
//! | [`survey`] | `check` and `graph`, which run nothing. |
//! | [`manager`] | The edge: processes, channels and the state folder. |

pub mod decl;
pub mod manager;
pub mod manifest;
pub mod model;
pub mod packages;
pub mod survey;
pub mod url;
