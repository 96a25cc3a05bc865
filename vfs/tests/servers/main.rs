//! Every method of both protocols, against each kind of server.

mod admin;
mod directory;
mod file;
mod host;
mod legacy;
mod load;
mod node;
mod open;
mod pseudo;
mod support;
mod watch;
