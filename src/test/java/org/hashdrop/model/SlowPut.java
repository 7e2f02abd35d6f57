package org.hashdrop.model;

import java.io.IOException;
import org.hashdrop.testing.Answer;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.CheckedInbox;
import org.hashdrop.testing.Wire;

/** A raw upload that the service has begun, and whose body comes later. */
final class SlowPut implements Client {
  private final World world;
  private final Sample sample;
  private final String name;
  private final boolean withDigest;
  private Wire wire;

  SlowPut(World world) {
    this.world = world;
    this.sample = world.anySample();
    this.name = world.anyName();
    this.withDigest = world.random.nextInt(3) > 0;
  }

  @Override
  public boolean step() throws IOException {
    if (wire != null) {
      world.settle(wire.write(sample.bytes).answer(), sample, name);
    } else {
      wire = world.anyService().wire();
      Answer first =
          wire.request(
                  "PUT",
                  "/files/"
                      + name
                      + (name.startsWith(CheckedInbox.PREFIX)
                          ? "?grant=" + CheckedInbox.grant()
                          : ""),
                  "Content-Length: " + sample.bytes.length,
                  "Content-Type: " + world.anyType(),
                  "Expect: 100-continue",
                  (withDigest ? "Repr-Digest: " : "X-Other: ") + Bytes.reprDigest(sample.bytes))
              .answer();
      if (first.status() == 100) {
        return true;
      }
      world.settle(first, sample, name);
    }
    wire.close();
    return false;
  }

  @Override
  public void abandon() throws IOException {
    if (wire != null) {
      wire.close();
    }
  }

  @Override
  public String toString() {
    return "slow PUT of " + sample + " to " + name + (withDigest ? " with its digest" : "");
  }
}
