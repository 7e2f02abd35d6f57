# Configuration of Spring Boot, Tomcat and Camel. Hashdrop's own settings are in docs/reference/settings.md.
server:
  address: ${HOST:127.0.0.1}
  port: ${PORT:8080}
  max-http-request-header-size: 16KB
  # Hashdrop itself waits for running transfers before the server stops; see upload.http.shutdown-grace.
  shutdown: immediate
  tomcat:
    accept-count: 4096
    max-keep-alive-requests: -1
    max-http-response-header-size: 16KB
    relaxed-path-chars: '",<,>,[,],^,`,{,|,}'
    relaxed-query-chars: '",<,>,[,\,],^,`,{,|,}'

spring:
  application:
    name: hashdrop
  main:
    banner-mode: "off"
    log-startup-info: false
  # The routes read request bodies as streams, so Spring must not read them first.
  servlet:
    multipart:
      enabled: false
  mvc:
    formcontent:
      filter:
        enabled: false
    servlet:
      load-on-startup: 1
    publish-request-handled-events: false
  # The class WebPage serves the static files, so that they get its Content-Security-Policy.
  web:
    resources:
      add-mappings: false
  autoconfigure:
    exclude:
      - org.springframework.boot.webmvc.autoconfigure.error.ErrorMvcAutoConfiguration
      - org.springframework.boot.autoconfigure.aop.AopAutoConfiguration
      - org.springframework.boot.autoconfigure.task.TaskExecutionAutoConfiguration
      - org.springframework.boot.autoconfigure.task.TaskSchedulingAutoConfiguration

# The rest of Camel's configuration is shared with the library, in org/hashdrop/camel.properties.
camel:
  main:
    routes-include-pattern: classpath:org/hashdrop/routes/drop.yaml,classpath:org/hashdrop/routes/sftp-server.yaml,${hashdrop.routes}

management:
  endpoints:
    web:
      exposure:
        include: health,prometheus
  endpoint:
    health:
      show-details: when-authorized
      probes:
        enabled: true
      group:
        readiness:
          include: readinessState,store
          show-details: never
  health:
    diskspace:
      enabled: false

logging:
  pattern:
    console: "%d{yyyy-MM-dd'T'HH:mm:ss.SSSXXX} %5p %m%n%wEx"
  charset:
    console: UTF-8
  level:
    root: WARN
    # After an invalid setting, this logger would list the threads that are still running, and bury the error message.
    org.apache.catalina.loader.WebappClassLoaderBase: ERROR
    org.hashdrop: INFO
    # The Kafka client warns of every failed connection; undelivered events are logged anyway.
    org.apache.kafka: ERROR
    # These loggers repeat errors that Hashdrop already reports, or log requests together with their tokens.
    org.springframework.boot.web.server.servlet.context: ERROR
    org.springframework.context.annotation.AnnotationConfigApplicationContext: ERROR
    org.apache.camel.spring.boot.SpringBootCamelContext: ERROR
    org.apache.camel.impl.engine.AbstractCamelContext: "OFF"
    com.hierynomus: "OFF"
    org.apache.sshd: "OFF"
    # MINA logs under the names of its subclasses.
    org.hashdrop.sftp.SftpChannel: "OFF"
    "[org.hashdrop.sftp.Logins$KeyLogins]": "OFF"
    org.apache.camel.support.task: ERROR
    org.springframework.boot.tomcat: "OFF"
    org.springframework.web.servlet: ERROR
