package org.hashdrop.resumable.tus;

import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.hashdrop.content.Internal;
import org.hashdrop.content.Receipt;
import org.hashdrop.content.Sha256;
import org.hashdrop.content.Sizes;
import org.hashdrop.resumable.TusStatus;
import org.hashdrop.store.Workspace;
import org.jspecify.annotations.Nullable;

/**
 * The state of a tus upload, from one listing of its workspace. Besides {@code info} and the
 * checkpoints, the workspace contains {@code length-<n>} once a deferred length is known, a {@code
 * writer-<token>} for everyone who sent an S3 part, {@code data} once the parts are joined, {@code
 * sha256-<hex>}, and {@code receipt} or {@code rejected}.
 *
 * @param names the objects' names within the workspace, in order
 */
@Internal
public record TusState(Workspace workspace, TusInfo info, List<String> names, Instant lastActive) {
  static final String INFO = "info";
  static final String RECEIPT = "receipt";
  static final String REJECTED = "rejected";
  public static final String LENGTH = "length-";

  static final String WRITER = "writer-";
  static final String SHA256 = "sha256-";
  public static final String JOINED_INTO = "joined-into-";
  public static final String EXPECTED = "expected-";

  String id() {
    return workspace.id();
  }

  public long length() {
    return info.length() != Sizes.UNKNOWN
        ? info.length()
        : after(LENGTH).findFirst().map(Long::parseLong).orElse(Sizes.UNKNOWN);
  }

  List<TusMark> marks() {
    return names.stream().flatMap(name -> TusMark.parse(name).stream()).toList();
  }

  /** The names of the checkpoints that hold bytes. */
  Stream<String> tailNames() {
    return marks().stream().filter(mark -> mark.size() > 0).map(TusMark::name);
  }

  public TusMark furthest() {
    return marks().stream().reduce(TusMark.BEGINNING, (earlier, later) -> later);
  }

  public long offset() {
    return hasReceipt() ? length() : furthest().end();
  }

  /** True once every byte has been acknowledged or is about to be. */
  public boolean hasAllBytes() {
    return offset() == length();
  }

  /** True once the last part is stored too. */
  boolean isSealed() {
    return hasAllBytes() && furthest().size() == 0;
  }

  boolean isJoined() {
    return names.contains("data");
  }

  boolean hasReceipt() {
    return names.contains(RECEIPT);
  }

  List<String> writers() {
    return after(WRITER).toList();
  }

  Optional<Sha256> sha256() {
    return after(SHA256).findFirst().map(Sha256::new);
  }

  /** The hash that the client declared for the whole file. */
  Optional<Sha256> expected() {
    return after(EXPECTED).findFirst().map(Sha256::new);
  }

  /** The final upload that used this partial upload, if it may be used only once. */
  public Optional<String> joinedInto() {
    return after(JOINED_INTO).findFirst();
  }

  public TusState with(String name) {
    return new TusState(
        workspace,
        info,
        Stream.concat(names.stream(), Stream.of(name)).sorted().toList(),
        Instant.now());
  }

  public TusState activeAt(Instant time) {
    return new TusState(workspace, info, names, time);
  }

  public TusStatus toStatus(long offset, @Nullable Receipt receipt) {
    return new TusStatus(id(), info.request(), offset, length(), lastActive, receipt);
  }

  private Stream<String> after(String prefix) {
    return names.stream()
        .filter(name -> name.startsWith(prefix))
        .map(name -> name.substring(prefix.length()));
  }
}
