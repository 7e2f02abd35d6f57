FROM maven:3.9-eclipse-temurin-25 AS build
WORKDIR /build
COPY pom.xml ./
COPY .mvn .mvn
COPY config config
COPY routes routes
COPY src/main src/main
RUN mvn -B -q -DskipTests -Dexec.skip package

FROM eclipse-temurin:25-jre
RUN useradd --system --uid 10001 hashdrop && install -d -o hashdrop /data /data/drop
COPY --from=build /build/target/hashdrop.jar /build/config/jvm.options /app/
USER 10001
WORKDIR /data
VOLUME /data
# On this address the service starts only with tokens, an issuer or UPLOAD_AUTH_ANONYMOUS=true.
ENV HOST=0.0.0.0 UPLOAD_DATA_DIR=/data LANG=C.UTF-8
EXPOSE 8080
ENTRYPOINT ["java", "@/app/jvm.options", "-jar", "/app/hashdrop.jar"]
