package org.hashdrop.http.tomcat;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.util.Collections;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.stream.IntStream;
import org.apache.catalina.util.ServerInfo;
import org.apache.coyote.Request;
import org.hashdrop.http.server.ClientChannel;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/**
 * The stream of an HTTP/2 request. Tomcat has no public way to end one stream, or to tell its end
 * from its reset, hence the reflection. The members are looked up at startup, so an incompatible
 * Tomcat is detected immediately.
 */
final class Http2Stream implements ClientChannel {
  private static final Class<?> STREAM = type("Stream");
  private static final Class<?> INPUT = type("Stream$StreamInputBuffer");
  private static final Class<?> ERROR = type("Http2Error");

  private static final Field PROCESSOR = field(Request.class, "hook");
  private static final Field STREAM_OF_PROCESSOR = field(type("StreamProcessor"), "stream");
  private static final Field INPUT_OF_STREAM = field(STREAM, "inputBuffer");
  private static final Field HANDLER = field(STREAM, "handler");
  private static final Field INTERNAL_ERROR = field(ERROR, "INTERNAL_ERROR");
  private static final Constructor<?> NEW_RESET =
      constructor(type("StreamException"), String.class, ERROR, int.class);
  private static final Method WAKE_READER = method(INPUT, "receiveReset");
  private static final Method CAN_WRITE = method(STREAM, "canWrite");
  private static final Method CLOSE = method(STREAM, "close", type("Http2Exception"));
  private static final Method WINDOW_UPDATE =
      method(
          type("Http2UpgradeHandler"),
          "writeWindowUpdate",
          type("AbstractNonZeroStream"),
          int.class,
          boolean.class);

  /** The connections whose window has been opened. */
  private static final Set<Object> opened =
      Collections.synchronizedSet(Collections.newSetFromMap(new WeakHashMap<>()));

  private final Request request;
  private final Object input;
  private final Object stream;
  private final int id;

  private Http2Stream(Request request) {
    this.request = request;
    this.stream = read(STREAM_OF_PROCESSOR, read(PROCESSOR, request));
    this.input = read(INPUT_OF_STREAM, stream);
    this.id = Integer.parseInt(request.getProtocolRequestId());
  }

  /** Triggers the static look-ups above. */
  static void requireSupport() {}

  static Http2Stream of(Request request) {
    Http2Stream stream = new Http2Stream(request);
    stream.openConnectionWindow();
    return stream;
  }

  /**
   * Tomcat gives a connection the window of one stream, so an upload that waits for a transfer slot
   * would block the other streams, even those whose slots it needs. Each stream's own window still
   * bounds its buffer.
   */
  private void openConnectionWindow() {
    Object handler = read(HANDLER, stream);
    if (opened.add(handler)) {
      try {
        WINDOW_UPDATE.invoke(handler, null, 1 << 30, true);
      } catch (ReflectiveOperationException e) {
        opened.remove(handler);
        // An IOException means only that the client has gone.
        if (!(e.getCause() instanceof IOException)) {
          throw new IllegalStateException(unsupported("writeWindowUpdate"), e);
        }
      }
    }
  }

  @Override
  public void endInput() {
    ReflectionUtils.invokeMethod(WAKE_READER, input);
  }

  @Override
  public void drop() {
    try {
      CLOSE.invoke(stream, NEW_RESET.newInstance("dropped", INTERNAL_ERROR.get(null), id));
      endInput();
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException("the stream could not be reset", e);
    }
  }

  /** Tomcat resets the stream, and the connection goes on. */
  @Override
  public void noteUnreadBody(boolean canStillBeRead) {}

  /** The socket's buffers are the connection's, and already hold a frame. */
  @Override
  public boolean widen() {
    return true;
  }

  @Override
  public boolean ownsConnection() {
    return false;
  }

  /**
   * Checks twice. Tomcat tests for bytes and then for the end, and both may arrive between its two
   * tests.
   */
  @Override
  public boolean lacksBody() {
    return IntStream.range(0, 2).allMatch(look -> request.isFinished()) && !wasAbandoned();
  }

  @Override
  public boolean wasAbandoned() {
    return !Boolean.TRUE.equals(ReflectionUtils.invokeMethod(CAN_WRITE, stream));
  }

  private static Object read(Field field, Object owner) {
    return requireNonNull(ReflectionUtils.getField(field, owner));
  }

  private static String unsupported(String member) {
    return "HTTP/2 does not work with %s, whose %s has changed; unset SERVER_HTTP2_ENABLED."
        .formatted(ServerInfo.getServerInfo(), member);
  }

  private static Class<?> type(String name) {
    return ClassUtils.resolveClassName(
        "org.apache.coyote.http2." + name, Request.class.getClassLoader());
  }

  private static Field field(Class<?> owner, String name) {
    Field field = requireNonNull(ReflectionUtils.findField(owner, name), () -> unsupported(name));
    field.setAccessible(true);
    return field;
  }

  private static Constructor<?> constructor(Class<?> owner, Class<?>... parameters) {
    try {
      return ReflectionUtils.accessibleConstructor(owner, parameters);
    } catch (NoSuchMethodException e) {
      throw new IllegalStateException(unsupported(owner.getSimpleName()), e);
    }
  }

  private static Method method(Class<?> owner, String name, Class<?>... parameters) {
    Method method =
        requireNonNull(
            ReflectionUtils.findMethod(owner, name, parameters), () -> unsupported(name));
    method.setAccessible(true);
    return method;
  }
}
