//! `<lib/fdio/namespace.h>`.

use super::directory::{older, open_in, today};
use super::{bytes, channel};
use crate::descriptor::table;
use crate::host::{self, ownership, store};
use crate::namespace::connect::How;
use crate::namespace::{Ancestor, Content, Namespace, cwd, path, route};
use crate::object::host::Host;
use crate::object::simple::Null;
use crate::prelude::*;

/// What a `fdio_ns_t*` points to.
type Reference = Arc<Namespace>;

/// # Safety
/// `namespace` is null, or came from this file and has not been destroyed.
unsafe fn given<'a>(namespace: *mut fdio_ns_t) -> Result<&'a Reference> {
    // SAFETY: the caller's promise.
    unsafe { namespace.cast::<Reference>().as_ref() }.ok_or(Status::INVALID_ARGS.into())
}

fn open_root(namespace: &Reference) -> Result<Arc<Io>> {
    match namespace.mount_at(b"/") {
        Some(mount) => route::Target::of(mount.connect()?.clone()).open_directory(),
        None => Ok(Ancestor::open(namespace, b"/")),
    }
}

/// An exported namespace. The program may change the public part, so what is to be freed is kept
/// apart from it.
#[repr(C)]
struct Flat {
    public: fdio_flat_namespace_t,
    handles: Vec<zx_handle_t>,
    pointers: Vec<*const c_char>,
    paths: Vec<CString>,
}

fn flatten(namespace: &Namespace) -> Result<*mut fdio_flat_namespace_t> {
    let (mut handles, mut paths): (Vec<Handle>, Vec<CString>) = Default::default();
    for mount in namespace.mounts().iter().filter(|mount| !mount.is_local()) {
        handles.push(mount.connect()?.object().clone_handle()?);
        paths.push(host::c_string(&mount.path[..])?);
    }
    let mut handles: Vec<zx_handle_t> = handles.into_iter().map(ownership::give).collect();
    let pointers = host::pointers(&paths);
    let public = fdio_flat_namespace_t {
        count: paths.len(),
        handle: handles.as_mut_ptr(),
        path: pointers.as_ptr(),
    };
    Ok(Box::into_raw(Box::new(Flat { public, handles, pointers, paths })).cast())
}

export! {
    fn fdio_ns_create(out: *mut *mut fdio_ns_t) -> Result<()> {
        store(out, || Ok(Box::into_raw(Box::<Reference>::default()).cast()))
    }

    fn fdio_ns_destroy(namespace: *mut fdio_ns_t) -> Result<()> {
        if given(namespace).is_ok_and(|namespace| !namespace.is_installed()) {
            drop(Box::from_raw(namespace.cast::<Reference>()));
        }
        Ok(())
    }

    fn fdio_ns_get_installed(out: *mut *mut fdio_ns_t) -> Result<()> {
        store(out, || Ok(std::ptr::from_ref(Namespace::installed()).cast_mut().cast()))
    }

    fn fdio_ns_bind(
        namespace: *mut fdio_ns_t, path: *const c_char, remote: zx_handle_t,
    ) -> Result<()> {
        // A bad path leaves the handle with the caller.
        let path = path::clean(bytes(path)?)?;
        let remote = channel(remote);
        given(namespace)?.bind_channel(path, remote)
    }

    fn fdio_ns_bind_fd(namespace: *mut fdio_ns_t, path: *const c_char, fd: c_int) -> Result<()> {
        let (namespace, path, io) = (given(namespace)?, path::clean(bytes(path)?)?, table::borrow_any(fd)?);
        match io.object().downcast::<Host>() {
            Some(host) => namespace.bind_host_folder(path, host.fd()),
            None => {
                require(io.remote().is_some() || io.zxio().is_foreign(), Status::NOT_SUPPORTED)?;
                namespace.bind_channel(path, io.object().clone_handle()?.into())
            }
        }
    }

    fn fdio_ns_bind_local(
        namespace: *mut fdio_ns_t, path: *const c_char, on_open: fdio_open_local_func_t,
        context: *mut c_void,
    ) -> Result<()> {
        let (on_open, context) = (on_open.ok_or(Status::INVALID_ARGS)?, context.expose_provenance());
        let open = move || {
            let (io, mut ops) = (Io::new(Null), std::ptr::null());
            zx::ok(on_open(io.storage(), std::ptr::with_exposed_provenance_mut(context), &mut ops))?;
            io.zxio().set_ops(ops.as_ref().ok_or(Status::BAD_HANDLE)?);
            Ok(io)
        };
        given(namespace)?.bind(path::clean(bytes(path)?)?, Content::Local(Box::new(open)))
    }

    fn fdio_ns_unbind(namespace: *mut fdio_ns_t, path: *const c_char) -> Result<()> {
        given(namespace)?.unbind(&path::clean(bytes(path)?)?)
    }

    fn fdio_ns_is_bound(namespace: *mut fdio_ns_t, path: *const c_char) -> bool {
        let mount = || given(namespace).ok()?.mount_at(&path::clean(bytes(path).ok()?).ok()?);
        mount().is_some_and(|mount| !mount.is_local())
    }

    fn fdio_ns_opendir(namespace: *mut fdio_ns_t) -> Result<RawFd> {
        table::insert(false, || open_root(given(namespace)?))
    }

    fn fdio_ns_chdir(namespace: *mut fdio_ns_t) -> Result<()> {
        cwd::enter(open_root(given(namespace)?)?)
    }

    fn fdio_ns_export(namespace: *mut fdio_ns_t, out: *mut *mut fdio_flat_namespace_t) -> Result<()> {
        store(out, || flatten(given(namespace)?))
    }

    fn fdio_ns_export_root(out: *mut *mut fdio_flat_namespace_t) -> Result<()> {
        store(out, || flatten(Namespace::installed()))
    }

    fn fdio_ns_free_flat_ns(flat: *mut fdio_flat_namespace_t) -> () {
        if !flat.is_null() {
            let flat = Box::from_raw(flat.cast::<Flat>());
            zx_handle_close_many(flat.handles.as_ptr(), flat.public.count.min(flat.handles.len()));
        }
    }

    fn fdio_ns_open3(
        namespace: *mut fdio_ns_t, path: *const c_char, flags: u64, request: zx_handle_t,
    ) -> Result<()> {
        open_in(given(namespace), path, today(flags), request)
    }

    fn fdio_ns_open(
        namespace: *mut fdio_ns_t, path: *const c_char, flags: u32, request: zx_handle_t,
    ) -> Result<()> {
        open_in(given(namespace), path, older(flags), request)
    }

    fn fdio_ns_connect(
        namespace: *mut fdio_ns_t, path: *const c_char, flags: u32, request: zx_handle_t,
    ) -> Result<()> {
        open_in(given(namespace), path, older(flags), request)
    }

    fn fdio_ns_service_connect(
        namespace: *mut fdio_ns_t, path: *const c_char, request: zx_handle_t,
    ) -> Result<()> {
        open_in(given(namespace), path, How::Today(fio::Flags::PROTOCOL_SERVICE), request)
    }
}
