//! Sockets: streams of bytes, or datagrams.

use crate::*;

object_type! {
    /// One end of a socket.
    Socket
}

impl Peered for Socket {}

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct SocketOpts: u32 {
        const STREAM = sys::ZX_SOCKET_STREAM;
        const DATAGRAM = sys::ZX_SOCKET_DATAGRAM;
    }

    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct SocketReadOpts: u32 {
        const PEEK = sys::ZX_SOCKET_PEEK;
    }
}

#[repr(u32)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SocketWriteDisposition {
    Enabled = sys::ZX_SOCKET_DISPOSITION_WRITE_ENABLED,
    Disabled = sys::ZX_SOCKET_DISPOSITION_WRITE_DISABLED,
}

pub type SocketInfo = sys::zx_info_socket_t;

impl Socket {
    /// # Panics
    ///
    /// If the job's policy forbids it, or the kernel is out of memory.
    pub fn create_stream() -> (Self, Self) {
        Self::try_create(SocketOpts::STREAM).expect("a socket can be created")
    }

    /// # Panics
    ///
    /// If the job's policy forbids it, or the kernel is out of memory.
    pub fn create_datagram() -> (Self, Self) {
        Self::try_create(SocketOpts::DATAGRAM).expect("a socket can be created")
    }

    pub fn try_create(options: SocketOpts) -> Result<(Self, Self), Status> {
        // SAFETY: both pointers are writable.
        created_pair(|first, second| unsafe {
            sys::zx_socket_create(options.bits(), first, second)
        })
    }

    /// Writes what there is room for, and returns how much that was.
    pub fn write(&self, bytes: &[u8]) -> Result<usize, Status> {
        // SAFETY: `bytes` is readable for its length.
        output(|actual| unsafe {
            sys::zx_socket_write(self.raw_handle(), 0, bytes.as_ptr().cast(), bytes.len(), actual)
        })
    }

    pub fn read(&self, bytes: &mut [u8]) -> Result<usize, Status> {
        self.read_opts(bytes, SocketReadOpts::empty())
    }

    pub fn read_opts(&self, bytes: &mut [u8], options: SocketReadOpts) -> Result<usize, Status> {
        let (buffer, size) = (bytes.as_mut_ptr().cast(), bytes.len());
        // SAFETY: `buffer` is writable for `size` bytes.
        output(|actual| unsafe {
            sys::zx_socket_read(self.raw_handle(), options.bits(), buffer, size, actual)
        })
    }

    /// Stops writes from this end, so that the other reads the end of the stream.
    pub fn half_close(&self) -> Result<(), Status> {
        self.set_disposition(Some(SocketWriteDisposition::Disabled), None)
    }

    pub fn set_disposition(
        &self,
        disposition: Option<SocketWriteDisposition>,
        disposition_peer: Option<SocketWriteDisposition>,
    ) -> Result<(), Status> {
        let [own, peer] =
            [disposition, disposition_peer].map(|end| end.map_or(0, |end| end as u32));
        // SAFETY: no pointers are passed.
        ok(unsafe { sys::zx_socket_set_disposition(self.raw_handle(), own, peer) })
    }

    pub fn info(&self) -> Result<SocketInfo, Status> {
        get_info(self.raw_handle(), sys::ZX_INFO_SOCKET)
    }

    /// How much the next read could return.
    pub fn outstanding_read_bytes(&self) -> Result<usize, Status> {
        self.info().map(|info| info.rx_buf_available)
    }

    pub fn get_read_threshold(&self) -> Result<usize, Status> {
        get_property(self.raw_handle(), sys::ZX_PROP_SOCKET_RX_THRESHOLD)
    }

    pub fn set_read_threshold(&self, bytes: &usize) -> Result<(), Status> {
        set_property(self.raw_handle(), sys::ZX_PROP_SOCKET_RX_THRESHOLD, bytes)
    }

    pub fn get_write_threshold(&self) -> Result<usize, Status> {
        get_property(self.raw_handle(), sys::ZX_PROP_SOCKET_TX_THRESHOLD)
    }

    pub fn set_write_threshold(&self, bytes: &usize) -> Result<(), Status> {
        set_property(self.raw_handle(), sys::ZX_PROP_SOCKET_TX_THRESHOLD, bytes)
    }
}
