//! Protocols, and channels that know which one they speak.

use std::fmt;
use std::marker::PhantomData;

use zx::{AsHandleRef, Channel, ChannelEpitaphExt, HandleBased, Status};

use crate::{Message, Result};

/// Implemented by each protocol's marker.
pub trait Protocol: 'static {
    /// As in `fuchsia.io/Directory`.
    const NAME: &'static str;
    type Proxy: From<Channel>;
    type Request;

    fn decode_request(message: Message<'_>) -> Result<Self::Request>;
}

/// A protocol that is found by name in a service directory.
pub trait Discoverable: Protocol {
    /// As in `fuchsia.io.Directory`.
    const PROTOCOL_NAME: &'static str;
}

/// Implemented by each service's marker, which also has a [`ServiceMember`] for each member.
pub trait Service {
    const SERVICE_NAME: &'static str;
}

/// The entry in a service's instance at which protocol `P` is served.
pub struct ServiceMember<P> {
    pub name: &'static str,
    protocol: PhantomData<P>,
}

impl<P> ServiceMember<P> {
    pub const fn new(name: &'static str) -> Self {
        Self { name, protocol: PhantomData }
    }
}

macro_rules! endpoint {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        pub struct $name<P>(Channel, PhantomData<fn() -> P>);

        impl<P> $name<P> {
            pub fn new(channel: Channel) -> Self {
                Self(channel, PhantomData)
            }

            pub fn channel(&self) -> &Channel {
                &self.0
            }

            pub fn into_channel(self) -> Channel {
                self.0
            }
        }

        impl<P> From<Channel> for $name<P> {
            fn from(channel: Channel) -> Self {
                Self::new(channel)
            }
        }

        impl<P> From<$name<P>> for Channel {
            fn from(end: $name<P>) -> Self {
                end.0
            }
        }

        impl<P> From<zx::Handle> for $name<P> {
            fn from(handle: zx::Handle) -> Self {
                Self::new(handle.into())
            }
        }

        impl<P> From<$name<P>> for zx::Handle {
            fn from(end: $name<P>) -> Self {
                end.0.into()
            }
        }

        impl<P> AsRef<Channel> for $name<P> {
            fn as_ref(&self) -> &Channel {
                &self.0
            }
        }

        impl<P> AsHandleRef for $name<P> {
            fn as_handle_ref(&self) -> zx::HandleRef<'_> {
                self.0.as_handle_ref()
            }
        }

        impl<P> HandleBased for $name<P> {}

        impl<P> PartialEq for $name<P> {
            fn eq(&self, other: &Self) -> bool {
                self.0 == other.0
            }
        }

        impl<P> fmt::Debug for $name<P> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.debug_tuple(stringify!($name)).field(&self.0).finish()
            }
        }
    };
}

endpoint! {
    /// The end of a channel on which requests of protocol `P` are sent.
    ClientEnd
}

endpoint! {
    /// The end of a channel on which requests of protocol `P` arrive.
    ServerEnd
}

impl<P: Protocol> ClientEnd<P> {
    pub fn into_proxy(self) -> P::Proxy {
        self.0.into()
    }
}

impl<P> ServerEnd<P> {
    pub fn close_with_epitaph(self, status: Status) -> std::result::Result<(), Status> {
        self.0.close_with_epitaph(status)
    }
}

pub fn create_endpoints<P>() -> std::result::Result<(ClientEnd<P>, ServerEnd<P>), Status> {
    Channel::try_create().map(|(client, server)| (client.into(), server.into()))
}
