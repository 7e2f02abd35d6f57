# Hashdrop on a Versity S3 gateway, watching ./drop. See docs/reference/operations.md.
#   mkdir -p drop && RUN_AS=$(id -u):$(id -g) WRITE_TOKEN=… STORE_SECRET=… docker compose up --build
services:
  hashdrop:
    build: .
    # Stored files are moved to drop/.done, so this user must be able to write there.
    user: ${RUN_AS:-10001}
    ports:
      - "127.0.0.1:8080:8080"
    environment:
      UPLOAD_AUTH_WRITE_TOKENS: ${WRITE_TOKEN:?choose a token for uploads}
      UPLOAD_BUCKET_NAME: files
      UPLOAD_BUCKET_ENDPOINT: http://store:7070
      UPLOAD_BUCKET_REGION: us-east-1
      UPLOAD_BUCKET_ACCESS_KEY: hashdrop
      UPLOAD_BUCKET_SECRET_KEY: ${STORE_SECRET:?choose a secret key for the store}
      UPLOAD_DROP_DIR: /drop
      UPLOAD_CHECK_CLAMD: ${CLAMD:-}
    volumes:
      - ./drop:/drop
    depends_on:
      - store
    stop_grace_period: 45s
    restart: unless-stopped

  store:
    image: versity/versitygw:v1.8.0
    # Each folder under /data is a bucket.
    entrypoint: ["sh", "-c", "mkdir -p /data/files && exec versitygw posix /data"]
    environment:
      ROOT_ACCESS_KEY: hashdrop
      ROOT_SECRET_KEY: ${STORE_SECRET:?choose a secret key for the store}
    volumes:
      - store:/data
    restart: unless-stopped

  # With CLAMD=clamd:3310 and --profile scan. It fetches signatures, and needs about 3 GB.
  clamd:
    image: clamav/clamav:1.4
    profiles: [scan]
    environment:
      CLAMD_CONF_AlertExceedsMax: "yes"
      CLAMD_CONF_MaxFileSize: 400M
      CLAMD_CONF_MaxScanSize: 400M
    restart: unless-stopped

volumes:
  store:
