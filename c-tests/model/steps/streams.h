// Sockets and fifos.

#ifndef C_TESTS_MODEL_STEPS_STREAMS_H_
#define C_TESTS_MODEL_STEPS_STREAMS_H_

#include "../step.h"

inline constexpr size_t kSocketCapacity = 264160, kFifoCapacity = 4096;

// A fifo's signals have the same bits as a socket's.
inline void signal_contents(Object& end) {
  const size_t used = end.bytes.size();
  const bool is_enough = end.read_threshold > 0 && used >= end.read_threshold;
  model.signal(end, ZX_SOCKET_READABLE | ZX_SOCKET_READ_THRESHOLD,
               (used > 0 ? ZX_SOCKET_READABLE : 0) | (is_enough ? ZX_SOCKET_READ_THRESHOLD : 0));
}

inline void signal_room(Object& writer) {
  const size_t room = writer.peer->capacity - writer.peer->bytes.size();
  const bool can_write = room > 0 && !(writer.signals & ZX_SOCKET_WRITE_DISABLED);
  const bool is_enough = writer.write_threshold > 0 && room >= writer.write_threshold;
  model.signal(writer, ZX_SOCKET_WRITABLE | ZX_SOCKET_WRITE_THRESHOLD,
               (can_write ? ZX_SOCKET_WRITABLE : 0) | (is_enough ? ZX_SOCKET_WRITE_THRESHOLD : 0));
}

inline void append(Object& writer, const char* bytes, size_t size) {
  writer.peer->bytes.append(bytes, size);
  signal_contents(*writer.peer);
  signal_room(writer);
}

inline void consume(Object& reader, size_t size) {
  reader.bytes.erase(0, size);
  signal_contents(reader);
  if (reader.peer) {
    signal_room(*reader.peer);
  }
}

inline void socket_create() {
  zx_handle_t ends[2];
  const uint32_t options = pick_bits(ZX_SOCKET_DATAGRAM, ~ZX_SOCKET_HAS_CONTROL);
  const auto first = pick_output(&ends[0]), second = pick_output(&ends[1]);
  CALL(zx_socket_create, options, first, second);
  REFUSED_IF(options & ~ZX_SOCKET_DATAGRAM || first.faults() || second.faults(),
             ZX_ERR_INVALID_ARGS);
  RETURNS(ZX_OK);
  Object& end =
      model.add_pair(ends, ZX_OBJ_TYPE_SOCKET, ZX_DEFAULT_SOCKET_RIGHTS, ZX_SOCKET_WRITABLE);
  end.options = end.peer->options = options;
  end.capacity = end.peer->capacity = kSocketCapacity;
}

inline size_t pick_transfer_size() {
  return pick_size(one_in(4) ? 40000 : 300, {0, 1, 2048, 65536, 200000, kSocketCapacity - 1,
                                             kSocketCapacity, kSocketCapacity + 1, 1ull << 32});
}

inline void socket_write() {
  const zx_handle_t value = pick_handle(ZX_OBJ_TYPE_SOCKET);
  const uint32_t options = pick_bits(0, ~(ZX_SOCKET_SHUTDOWN_MASK | ZX_SOCKET_CONTROL));
  size_t size = pick_transfer_size(), actual;
  const auto bytes = pick_input(pick_bytes());
  const auto out = pick_output(&actual);
  CALL(zx_socket_write, value, options, bytes, size, out);
  REFUSED_IF(options || (size > 0 && !bytes.address), ZX_ERR_INVALID_ARGS);
  LOOK_UP(socket, value, ZX_OBJ_TYPE_SOCKET, ZX_RIGHT_WRITE);
  REFUSED_IF(!socket->peer, ZX_ERR_PEER_CLOSED);
  REFUSED_IF(socket->signals & ZX_SOCKET_WRITE_DISABLED, ZX_ERR_BAD_STATE);
  REFUSED_IF(size > UINT32_MAX, ZX_ERR_INVALID_ARGS);
  const size_t room = kSocketCapacity - socket->peer->bytes.size();
  const bool is_datagram = socket->options & ZX_SOCKET_DATAGRAM;
  REFUSED_IF(size > 0 && room == 0, ZX_ERR_SHOULD_WAIT);
  REFUSED_IF(is_datagram && size > kSocketCapacity, ZX_ERR_OUT_OF_RANGE);
  REFUSED_IF(is_datagram && size > room, ZX_ERR_SHOULD_WAIT);
  REFUSED_IF(bytes.faults(size) || out.faults_unless_null(), ZX_ERR_INVALID_ARGS);
  RETURNS(ZX_OK);
  size = std::min(size, room);
  ASSERT_TRUE(!out.is_good || actual == size);
  if (size > 0) {
    socket->peer->datagram_sizes.insert(socket->peer->datagram_sizes.end(), is_datagram, size);
    append(*socket, bytes, size);
  }
}

// The most that one read can return.
inline size_t available(const Object& socket) {
  return socket.datagram_sizes.empty() ? socket.bytes.size() : socket.datagram_sizes.front();
}

inline void socket_read() {
  const zx_handle_t value = pick_handle(ZX_OBJ_TYPE_SOCKET);
  const uint32_t options = pick_bits(one_in(2) ? ZX_SOCKET_PEEK : 0, ~ZX_SOCKET_CONTROL);
  size_t size = pick_transfer_size(), actual;
  const auto bytes = pick_output(received);
  const auto out = pick_output(&actual);
  CALL(zx_socket_read, value, options, bytes, size, out);
  REFUSED_IF(options & ~ZX_SOCKET_PEEK || (size > 0 && !bytes.address), ZX_ERR_INVALID_ARGS);
  LOOK_UP(socket, value, ZX_OBJ_TYPE_SOCKET, ZX_RIGHT_READ);
  REFUSED_IF(size > UINT32_MAX, ZX_ERR_INVALID_ARGS);
  if (socket->bytes.empty()) {
    REFUSED_IF(!socket->peer, ZX_ERR_PEER_CLOSED);
    REFUSED_IF(socket->signals & ZX_SOCKET_PEER_WRITE_DISABLED, ZX_ERR_BAD_STATE);
    return RETURNS(ZX_ERR_SHOULD_WAIT);
  }
  REFUSED_IF(bytes.faults(size) || out.faults_unless_null(), ZX_ERR_INVALID_ARGS);
  RETURNS(ZX_OK);
  size = std::min(size, available(*socket));
  ASSERT_TRUE(!out.is_good || actual == size);
  ASSERT_BYTES_EQ(received, socket->bytes.data(), size);
  if (options & ZX_SOCKET_PEEK || size == 0) {
    return;
  }
  if (socket->options & ZX_SOCKET_DATAGRAM) {
    size = available(*socket);
    socket->datagram_sizes.pop_front();
  }
  consume(*socket, size);
}

inline void socket_set_disposition() {
  constexpr uint32_t kOff = ZX_SOCKET_DISPOSITION_WRITE_DISABLED;
  constexpr uint32_t kOn = ZX_SOCKET_DISPOSITION_WRITE_ENABLED;
  const zx_handle_t value = pick_handle(ZX_OBJ_TYPE_SOCKET);
  const auto pick = [] { return one_in(24) ? kOff | kOn : one_of({0u, 0u, kOff, kOn, kOn}); };
  const uint32_t own = pick(), theirs = pick();
  CALL(zx_socket_set_disposition, value, own, theirs);
  REFUSED_IF(own > kOn || theirs > kOn, ZX_ERR_INVALID_ARGS);
  LOOK_UP(socket, value, ZX_OBJ_TYPE_SOCKET, ZX_RIGHT_MANAGE_SOCKET);
  // The reader must have seen the end of the data before more can follow.
  const auto is_too_soon = [](uint32_t change, const Object* reader) {
    return change == kOn && reader && !reader->bytes.empty() &&
           reader->signals & ZX_SOCKET_PEER_WRITE_DISABLED;
  };
  REFUSED_IF(is_too_soon(theirs, socket.get()) || is_too_soon(own, socket->peer), ZX_ERR_BAD_STATE);
  RETURNS(ZX_OK);
  const auto apply = [](Object& end, uint32_t as_writer, uint32_t as_reader) {
    constexpr zx_signals_t kOwn = ZX_SOCKET_WRITE_DISABLED, kPeers = ZX_SOCKET_PEER_WRITE_DISABLED;
    const bool has_room = end.peer && end.peer->bytes.size() < kSocketCapacity;
    const zx_signals_t if_on = has_room ? ZX_SOCKET_WRITABLE : 0;
    model.signal(end, (as_writer ? ZX_SOCKET_WRITABLE | kOwn : 0) | (as_reader ? kPeers : 0),
                 (as_writer == kOn    ? if_on
                  : as_writer == kOff ? kOwn
                                      : 0) |
                     (as_reader == kOff ? kPeers : 0));
  };
  if (socket->peer) {
    apply(*socket->peer, theirs, own);
  }
  apply(*socket, own, socket->peer ? theirs : 0);
}

inline void socket_set_threshold() {
  const zx_handle_t value = pick_handle(ZX_OBJ_TYPE_SOCKET);
  const bool is_reading = one_in(2);
  const size_t threshold = pick_transfer_size();
  CALL(zx_object_set_property, value,
       is_reading ? ZX_PROP_SOCKET_RX_THRESHOLD : ZX_PROP_SOCKET_TX_THRESHOLD, &threshold,
       sizeof(threshold));
  LOOK_UP(socket, value, ZX_OBJ_TYPE_NONE, ZX_RIGHT_SET_PROPERTY);
  REFUSED_IF(socket->type != ZX_OBJ_TYPE_SOCKET, ZX_ERR_WRONG_TYPE);
  REFUSED_IF(threshold > kSocketCapacity, ZX_ERR_INVALID_ARGS);
  REFUSED_IF(!is_reading && !socket->peer, ZX_ERR_PEER_CLOSED);
  RETURNS(ZX_OK);
  if (is_reading) {
    socket->read_threshold = threshold;
    signal_contents(*socket);
  } else {
    socket->write_threshold = threshold;
    signal_room(*socket);
  }
}

inline void socket_get_info() {
  const zx_handle_t value = pick_handle(ZX_OBJ_TYPE_SOCKET);
  zx_info_socket_t info;
  const size_t room = sizeof(info) - one_in(16);
  CALL(zx_object_get_info, value, ZX_INFO_SOCKET, &info, room, nullptr, nullptr);
  LOOK_UP(socket, value, ZX_OBJ_TYPE_SOCKET, ZX_RIGHT_INSPECT);
  REFUSED_IF(room < sizeof(info), ZX_ERR_BUFFER_TOO_SMALL);
  RETURNS(ZX_OK);
  ASSERT_EQ(info.options, socket->options);
  ASSERT_EQ(info.rx_buf_max, kSocketCapacity);
  ASSERT_EQ(info.rx_buf_size, socket->bytes.size());
  ASSERT_EQ(info.rx_buf_available, available(*socket));
  ASSERT_EQ(info.tx_buf_max, socket->peer ? kSocketCapacity : 0);
  ASSERT_EQ(info.tx_buf_size, socket->peer ? socket->peer->bytes.size() : 0);
}

inline void fifo_create() {
  zx_handle_t ends[2];
  const size_t count = pick_size(9, {256, 4096, 4097, 1ull << 32, 1ull << 63});
  const size_t size = pick_size(17, {1, 4096, 4097, 1ull << 32, SIZE_MAX});
  const uint32_t options = pick_options(0);
  const auto first = pick_output(&ends[0]), second = pick_output(&ends[1]);
  CALL(zx_fifo_create, count, size, options, first, second);
  REFUSED_IF(options, ZX_ERR_INVALID_ARGS);
  REFUSED_IF(count == 0 || size == 0 || count > kFifoCapacity / size, ZX_ERR_OUT_OF_RANGE);
  REFUSED_IF(first.faults() || second.faults(), ZX_ERR_INVALID_ARGS);
  RETURNS(ZX_OK);
  Object& end = model.add_pair(ends, ZX_OBJ_TYPE_FIFO, ZX_DEFAULT_FIFO_RIGHTS, ZX_FIFO_WRITABLE);
  end.element_size = end.peer->element_size = size;
  end.capacity = end.peer->capacity = count * size;
}

inline size_t pick_element_size(zx_handle_t value) {
  return model.find(value) && !one_in(16) ? model.find(value)->object->element_size : below(9);
}

inline void fifo_write() {
  const zx_handle_t value = pick_handle(ZX_OBJ_TYPE_FIFO);
  const size_t size = pick_element_size(value);
  size_t count = pick_size(6, {4096, 1ull << 32, SIZE_MAX}), actual;
  const auto bytes = pick_input(pick_bytes());
  const auto out = pick_output(&actual);
  CALL(zx_fifo_write, value, size, bytes, count, out);
  LOOK_UP(fifo, value, ZX_OBJ_TYPE_FIFO, ZX_RIGHT_WRITE);
  REFUSED_IF(!fifo->peer, ZX_ERR_PEER_CLOSED);
  REFUSED_IF(size != fifo->element_size || count == 0, ZX_ERR_OUT_OF_RANGE);
  count = std::min(count, (fifo->capacity - fifo->peer->bytes.size()) / size);
  REFUSED_IF(count == 0, ZX_ERR_SHOULD_WAIT);
  REFUSED_IF(bytes.faults() || out.faults_unless_null(), ZX_ERR_INVALID_ARGS);
  RETURNS(ZX_OK);
  ASSERT_TRUE(!out.is_good || actual == count);
  append(*fifo, bytes, count * size);
}

inline void fifo_read() {
  const zx_handle_t value = pick_handle(ZX_OBJ_TYPE_FIFO);
  const size_t size = pick_element_size(value);
  size_t count = pick_size(6, {4096, 1ull << 32, SIZE_MAX}), actual;
  const auto bytes = pick_output(received);
  const auto out = pick_output(&actual);
  CALL(zx_fifo_read, value, size, bytes, count, out);
  LOOK_UP(fifo, value, ZX_OBJ_TYPE_FIFO, ZX_RIGHT_READ);
  REFUSED_IF(size != fifo->element_size || count == 0, ZX_ERR_OUT_OF_RANGE);
  REFUSED_IF(fifo->bytes.empty(), fifo->peer ? ZX_ERR_SHOULD_WAIT : ZX_ERR_PEER_CLOSED);
  REFUSED_IF(bytes.faults() || out.faults_unless_null(), ZX_ERR_INVALID_ARGS);
  RETURNS(ZX_OK);
  count = std::min(count, fifo->bytes.size() / size);
  ASSERT_TRUE(!out.is_good || actual == count);
  ASSERT_BYTES_EQ(received, fifo->bytes.data(), count * size);
  consume(*fifo, count * size);
}

#endif  // C_TESTS_MODEL_STEPS_STREAMS_H_
