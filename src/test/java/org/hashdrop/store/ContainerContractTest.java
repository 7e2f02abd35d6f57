package org.hashdrop.store;

import java.util.Map;
import org.hashdrop.testing.Settings;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.condition.EnabledIf;
import org.testcontainers.DockerClientFactory;
import org.testcontainers.containers.GenericContainer;

/** The contract on the S3 server that docker-compose.yml uses. */
@EnabledIf(value = "hasDocker", disabledReason = "there is no Docker engine")
@Tag("daemon")
class ContainerContractTest extends StoreContract {
  private static final int PORT = 7070;

  private GenericContainer<?> gateway;

  static boolean hasDocker() {
    return DockerClientFactory.instance().isDockerAvailable();
  }

  @Override
  Settings settings() {
    gateway =
        new GenericContainer<>("versity/versitygw:v1.8.0")
            .withEnv(Map.of("ROOT_ACCESS_KEY", "test-access", "ROOT_SECRET_KEY", "test-secret"))
            .withCreateContainerCmdModifier(command -> command.withEntrypoint("sh", "-c"))
            .withCommand(new String[] {"mkdir -p /data/files && exec versitygw posix /data"})
            .withExposedPorts(PORT);
    gateway.start();
    return Settings.embedded()
        .with(
            "upload.bucket.endpoint",
            "http://" + gateway.getHost() + ":" + gateway.getMappedPort(PORT))
        .with("upload.bucket.name", "files")
        .with("upload.bucket.region", "us-east-1")
        .with("upload.bucket.access-key", "test-access")
        .with("upload.bucket.secret-key", "test-secret");
  }

  @Override
  void stopStore() {
    gateway.stop();
  }
}
