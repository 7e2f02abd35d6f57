package org.hashdrop.settings;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.hashdrop.cli.StartFailures;
import org.hashdrop.drop.DropSettings;
import org.hashdrop.drop.remote.RemoteSettings;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.SavedAs;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.context.config.ConfigDataEnvironmentPostProcessor;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.core.env.SimpleCommandLinePropertySource;
import org.springframework.core.env.StandardEnvironment;
import org.springframework.core.env.SystemEnvironmentPropertySource;

/** Settings as people type and save them, read as at a start but with no application. */
@ExtendWith(OutputCaptureExtension.class)
class SettingsAsTypedTest {
  @TempDir Path folder;

  enum Source {
    PROPERTIES,
    YAML,
    VARIABLE,
    FLAG
  }

  private static StandardEnvironment environment(Map<String, Object> variables, String... flags) {
    StandardEnvironment environment = new StandardEnvironment();
    String name = StandardEnvironment.SYSTEM_ENVIRONMENT_PROPERTY_SOURCE_NAME;
    environment
        .getPropertySources()
        .replace(name, new SystemEnvironmentPropertySource(name, variables));
    environment.getPropertySources().addFirst(new SimpleCommandLinePropertySource(flags));
    ConfigDataEnvironmentPostProcessor.applyTo(environment);
    SettingsLayer.install(environment);
    return environment;
  }

  private StandardEnvironment file(String name, byte[] bytes, Map<String, Object> variables)
      throws IOException {
    Files.write(folder.resolve(name), bytes);
    return environment(variables, "--spring.config.location=" + folder + "/");
  }

  private StandardEnvironment given(Source source, String name, String value) throws IOException {
    return switch (source) {
      case PROPERTIES -> file("application.properties", Bytes.utf8(name + "=" + value), Map.of());
      case YAML ->
          file(
              "application.yaml",
              Bytes.utf8(name + ": '" + value.replace("'", "''") + "'"),
              Map.of());
      case VARIABLE -> environment(Map.of(SettingsLayer.variable(name), value));
      case FLAG -> environment(Map.of(), "--" + name + "=" + value);
    };
  }

  /** The value as the general drop settings get it, which must also be what an inbox's get. */
  private <T> T dropSetting(
      Source source, String name, String value, Function<DropSettings, T> read) throws IOException {
    T general =
        read.apply(
            bound(given(source, "upload.drop." + name, value), "upload.drop", DropSettings.class));
    Inboxes inboxes = new Inboxes(given(source, "upload.inboxes.acme-corp.drop." + name, value));
    assertThat(
            read.apply(inboxes.settings(inboxes.require("acme-corp"), "drop", DropSettings.class)))
        .isEqualTo(general);
    return general;
  }

  private static <T> T bound(StandardEnvironment environment, String prefix, Class<T> type) {
    return Binder.get(environment).bindOrCreate(prefix, type);
  }

  @ParameterizedTest
  @EnumSource
  void timesAreReadInTheirUsualSpellings(Source source, CapturedOutput log) throws IOException {
    Map<String, Long> millis =
        Map.of(
            "5 s",
            5000L,
            "5Sec ",
            5000L,
            "1.5min",
            90_000L,
            "1h30m",
            5_400_000L,
            "\"2 hours\"",
            7_200_000L,
            "PT5S",
            5000L,
            "0",
            0L,
            "250MS",
            250L,
            "1500",
            1500L);
    for (var time : millis.entrySet()) {
      assertThat(dropSetting(source, "quiet", time.getKey(), DropSettings::quiet))
          .as(time.getKey())
          .hasMillis(time.getValue());
    }
    assertThat(log.getAll()).contains("has no unit, so it is 1500 milliseconds");
    for (String name :
        List.of("upload.drop.quiet", "upload.inboxes.a.drop.quiet", "upload.sweep.age")) {
      assertThatThrownBy(() -> given(source, name, "5"))
          .hasMessageContaining("write 5s for seconds");
      assertThatThrownBy(() -> given(source, name, "999")).hasMessageContaining("999s");
    }
  }

  @ParameterizedTest
  @EnumSource
  void sizesToo(Source source) throws IOException {
    Map<String, Long> bytes =
        Map.of(
            "10mb",
            10L << 20,
            "10 MiB",
            10L << 20,
            "10M",
            10L << 20,
            "1.5GB",
            3L << 29,
            "512k",
            512L << 10,
            "'2 megabytes'",
            2L << 20,
            "500",
            500L,
            "7 bytes",
            7L);
    for (var size : bytes.entrySet()) {
      assertThat(
              bound(given(source, "upload.max-size", size.getKey()), "upload", UploadSettings.class)
                  .maxSize()
                  .toBytes())
          .isEqualTo(size.getValue())
          .isEqualTo(
              new Inboxes(given(source, "upload.inboxes.a.max-size", size.getKey()))
                  .require("a")
                  .maxSize()
                  .toBytes());
    }
    assertThatThrownBy(
            () -> bound(given(source, "upload.max-size", "1,5GB"), "upload", UploadSettings.class))
        .isInstanceOf(org.springframework.boot.context.properties.bind.BindException.class);
  }

  @ParameterizedTest
  @EnumSource
  void straySpaceAndQuotesChangeNoMeaning(Source source) throws IOException {
    for (String typed : List.of("store ", "\"store\"", "'store'\t", "store\u00a0", "“store”")) {
      assertThat(
              bound(given(source, "upload.data-dir", typed), "upload", UploadSettings.class)
                  .dataDir())
          .isEqualTo("store");
    }
    for (String typed :
        List.of("\"*.bak, *.{a,b}\"", "'*.bak','*.{a,b}'", "[*.bak, *.{a,b}]", "*.bak ,*.{a,b},")) {
      assertThat(dropSetting(source, "exclude", typed, DropSettings::exclude))
          .as(typed)
          .containsExactly("*.bak", "*.{a,b}");
    }
    assertThat(
            bound(given(source, "upload.data-dir", "~/store"), "upload", UploadSettings.class)
                .dataDir())
        .isEqualTo(System.getProperty("user.home") + "/store");
  }

  @Test
  void aFolderThatAStraySpaceOnceMadeIsStillOpened(CapturedOutput log) throws IOException {
    Path odd = Files.createDirectory(folder.resolve("data "));
    assertThat(
            bound(
                    given(Source.FLAG, "upload.data-dir", odd.toString()),
                    "upload",
                    UploadSettings.class)
                .dataPath())
        .isEqualTo(odd);
    assertThat(log.getAll()).contains("data \", which exists");
  }

  @ParameterizedTest
  @EnumSource
  void aSecretIsNeverAlteredInSilence(Source source, CapturedOutput log) throws IOException {
    for (String secret : List.of("s3cret ", "\"s3cret\"", "s3cret # x", "s3${cret", "s3,cret")) {
      assertThat(
              bound(
                      given(source, "upload.drop.remote.password", secret),
                      "upload.drop.remote",
                      RemoteSettings.class)
                  .password())
          .isEqualTo(secret);
    }
    assertThat(log.getAll())
        .contains("white space, which is taken as part of it", "is in quotes")
        .doesNotContain("s3cret");
    boolean inFile = source == Source.PROPERTIES || source == Source.YAML;
    assertThat(
            bound(
                    given(source, "upload.drop.remote.password", "a${b:c}"),
                    "upload.drop.remote",
                    RemoteSettings.class)
                .password())
        .isEqualTo(inFile ? "ac" : "a${b:c}");
    assertThat(log.getAll().contains("which was filled in")).isEqualTo(inFile);
    assertThatThrownBy(() -> given(source, "upload.auth.write-tokens", "${UNSET_TOKEN}"))
        .hasMessageContaining("refers to a variable that is not set");
  }

  @ParameterizedTest
  @ValueSource(strings = {"0123", "1e3", "no", "0x1F", "1_000", "12:30", "1.10", "+1"})
  void yamlMakesNoNumberOfASecret(String secret) throws IOException {
    String yaml =
        "upload:\n  drop:\n    remote: {password: %s}\n  inboxes:\n    a:\n      write-tokens:\n        - %1$s # the first\n"
            .formatted(secret);
    StandardEnvironment environment = file("application.yml", Bytes.utf8(yaml), Map.of());
    assertThat(bound(environment, "upload.drop.remote", RemoteSettings.class).password())
        .isEqualTo(secret);
    assertThat(new Inboxes(environment).require("a").writeTokens()).containsExactly(secret);
  }

  @Test
  void aBackslashThatAPropertiesFileWouldDropIsNamed() throws IOException {
    assertThatThrownBy(() -> given(Source.PROPERTIES, "upload.drop.dir", "C:\\scans\\new"))
        .hasMessageContaining("upload.drop.dir in application.properties has a backslash");
    assertThat(
            bound(
                    given(Source.PROPERTIES, "upload.drop.dir", "C\\:\\\\sc\\u00e4ns"),
                    "upload.drop",
                    DropSettings.class)
                .dir())
        .isEqualTo("C:\\scäns");
  }

  @ParameterizedTest
  @MethodSource("org.hashdrop.testing.SavedAs#all")
  void aFileIsReadAsItShowsHoweverItWasSaved(SavedAs editor) throws IOException {
    Map<String, String> files =
        Map.of(
            "application.properties",
                "upload.drop.exclude=Entwürfe,€\n# for “drafts”\nupload.drop.quiet=2s\n",
            "application.yaml",
                "upload:\n  # for “drafts”\n  drop:\n    exclude: [Entwürfe, €]\n    quiet: 2s\n  events:\n");
    for (var text : files.entrySet()) {
      DropSettings read =
          bound(
              file(text.getKey(), editor.save(text.getValue()), Map.of()),
              "upload.drop",
              DropSettings.class);
      assertThat(read.exclude()).containsExactly("Entwürfe", "€");
      assertThat(read.quiet()).hasSeconds(2);
      Files.delete(folder.resolve(text.getKey()));
    }
  }

  @Test
  void aLineInAnotherEncodingSpoilsNoOtherAndIsNamed(CapturedOutput log) throws IOException {
    byte[] mixed =
        com.google.common.primitives.Bytes.concat(
            "upload.drop.include=Bücher\n".getBytes(ISO_8859_1),
            Bytes.utf8("upload.drop.exclude=Entwürfe\n"));
    assertThat(
            bound(
                file("application.properties", mixed, Map.of()), "upload.drop", DropSettings.class))
        .extracting(DropSettings::include, DropSettings::exclude)
        .containsExactly(List.of("Bücher"), List.of("Entwürfe"));
    assertThat(log.getAll()).contains("Line 1 of application.properties is not UTF-8");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "upload.auth.write-tokens | ${UNSET_A},${UNSET_B}",
        "upload.auth.write-tokens | real, ${UNSET_B}",
        "upload.data-dir | ${UNSET}/store",
        "upload.drop.remotes | sftp://anna:${UNSET}@host/in",
        "upload.embedded.smb-url | smb://${UNSET}@host/share"
      })
  void anUnsetVariableNeverBecomesATokenAFolderOrALogin(String name, String value) {
    for (Source source : Source.values()) {
      assertThatThrownBy(() -> given(source, name, value))
          .hasMessageContaining("refers to a variable that is not set");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"*s3cret", "!s3cret", "&s3cret"})
  void aSecretThatYamlTakesForMarkupIsNeitherShownNorDropped(String secret) {
    Throwable failure =
        catchThrowable(
            () ->
                file(
                    "application.yaml",
                    Bytes.utf8("upload.drop.remote.password: " + secret),
                    Map.of()));
    assertThat(StartFailures.explain(failure).orElseThrow())
        .contains("in quotes")
        .doesNotContain("s3cret");
  }

  @Test
  void unseenSpaceAroundAKeyIsLeftOutAsTheWarningSays() throws IOException {
    assertThat(
            given(Source.FLAG, "upload.bucket.secret-key", "key\u00a0")
                .getProperty("upload.bucket.secret-key"))
        .isEqualTo("key");
    assertThat(
            given(Source.FLAG, "upload.auth.write-tokens", "a\u200b,b")
                .getProperty("upload.auth.write-tokens"))
        .isEqualTo("a,b");
  }

  @Test
  void anEscapeInASecretIsSaidAloudAndSwallowsNoSetting(CapturedOutput log) throws IOException {
    given(Source.PROPERTIES, "upload.drop.remote.password", "s3\\!cret");
    assertThat(log.getAll())
        .contains("password in application.properties has a backslash")
        .doesNotContain("cret");
    assertThatThrownBy(
            () ->
                given(
                    Source.PROPERTIES,
                    "upload.drop.remote.password",
                    "abc\\\nupload.drop.after=keep"))
        .hasMessageContaining("has a backslash");
  }

  @Test
  void aMistakeThatIsOverriddenDoesNoHarm() throws IOException {
    assertThat(
            file(
                    "application.yaml",
                    Bytes.utf8("upload.auth.write-tokens: ${UNSET}"),
                    Map.of("UPLOAD_AUTH_WRITE_TOKENS", "w"))
                .getProperty("upload.auth.write-tokens"))
        .isEqualTo("w");
  }

  @Test
  void aMisnamedVariableMakesNoNewInbox() {
    assertThatThrownBy(
            () ->
                new Inboxes(
                    environment(
                        Map.of(
                            "UPLOAD_INBOXES_A_PREFIX",
                            "a/",
                            "UPLOAD_INBOXES_A_DROP_MAX_SIZE",
                            "1MB"))))
        .hasMessageContaining("read as one for inbox a-drop");
  }

  @Test
  void anInboxIsPutTogetherFromAFileAndVariables() throws IOException {
    String yaml =
        "upload:\n  drop: {quiet: 9s, include: ['*.a', '*.b']}\n  inboxes:\n    Acme_Corp:\n      write-tokens: [one, two]\n      drop: {include: ['*.c']}\n    jwt-only:\n";
    Inboxes inboxes =
        new Inboxes(
            file(
                "application.yaml",
                Bytes.utf8(yaml),
                Map.of(
                    "UPLOAD_INBOXES_ACME_CORP_WRITE_TOKENS_0",
                    "${TOKEN}",
                    "TOKEN",
                    "three",
                    "UPLOAD_INBOXES_MY_DROP_DROP_REMOTE_POLL",
                    "7s")));
    assertThat(inboxes.all())
        .map(Inbox::prefix)
        .containsExactly("Acme_Corp/", "jwt-only/", "my-drop/");
    Inbox acme = inboxes.require("Acme_Corp");
    assertThat(acme.writeTokens()).containsExactly("three");
    assertThat(inboxes.settings(acme, "drop", DropSettings.class))
        .extracting(DropSettings::quiet, DropSettings::include)
        .containsExactly(Duration.ofSeconds(9), List.of("*.c"));
    assertThat(
            inboxes
                .settings(inboxes.require("my-drop"), "drop.remote", RemoteSettings.class)
                .poll())
        .hasSeconds(7);
  }

  @ParameterizedTest
  @EnumSource
  void aMisspeltSettingOfAnInboxIsNamed(Source source) {
    assertThatThrownBy(() -> given(source, "upload.inboxes.acme.write-token", "x"))
        .message()
        .containsIgnoringCase("did you mean")
        .matches("(?i).*acme.write.tokens\\?");
    assertThatThrownBy(() -> given(source, "upload.inboxes.acme.bucket.name", "x"))
        .hasMessageContaining("There is no setting");
  }

  @ParameterizedTest
  @ValueSource(strings = {"UPLOAD", "UPLOAD_EVENTS", "UPLOAD_INBOXES_ACME", "SERVER"})
  void whatKubernetesSetsForAServiceIsIgnored(String service, CapturedOutput log) {
    Map<String, Object> variables =
        new HashMap<>(Map.of("UPLOAD_EVENTS_URI", "http://${" + service + "_SERVICE_HOST}/"));
    Map.of(
            "_SERVICE_HOST",
            "10.0.0.9",
            "_SERVICE_PORT",
            "80",
            "_SERVICE_PORT_HTTP",
            "80",
            "_PORT",
            "tcp://10.0.0.9:80",
            "_PORT_80_TCP",
            "tcp://10.0.0.9:80",
            "_PORT_80_TCP_PROTO",
            "tcp",
            "_PORT_80_TCP_PORT",
            "80",
            "_PORT_80_TCP_ADDR",
            "10.0.0.9")
        .forEach((name, value) -> variables.put(service + name, value));

    StandardEnvironment environment = environment(variables);

    assertThat(environment.getProperty("upload.events.uri")).isEqualTo("http://10.0.0.9/");
    assertThat(environment.getProperty("server.port", "")).doesNotContain("tcp");
    assertThat(log.getAll()).doesNotContain("no setting");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "yaml|upload:~_max-size: 1MB|2",
        "yaml|upload:~  max-size:_1MB|2",
        "properties|_upload.max-size=1MB|1",
        "properties|#_a~upload.max-size_=1MB|2"
      })
  void aNoBreakSpaceAroundANameIsNamed(String kind, String text, int line) {
    assertThatThrownBy(
            () ->
                file(
                    "application." + kind,
                    Bytes.utf8(text.replace('~', '\n').replace('_', '\u00a0')),
                    Map.of()))
        .hasMessageContainingAll("Line " + line, "U+00A0", "no-break space");
  }

  @ParameterizedTest
  @EnumSource
  void aReceiverIsTheSameFromEverySource(Source source) throws IOException {
    assertThat(
            ReceiverSettings.readAll(
                given(source, "upload.events.receivers.On-Call.types", "file.refused, inbox.late")))
        .containsExactly(
            new ReceiverSettings(
                "on-call", "", "", List.of(), List.of("file.refused", "inbox.late")));
  }
}
