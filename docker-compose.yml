services:
  app:
    build: .
    # Otherwise `up` would run the old image after an edit or a `git pull`.
    pull_policy: build
    restart: unless-stopped
    ports:
      - &published '127.0.0.1:${PORT:-3000}:3000'
    # From inside, the app cannot see who can reach it, or at which address.
    command: [node, dist/main.js, --published, *published]
    environment:
      DATABASE_URL: postgresql://faultline:${POSTGRES_PASSWORD:-faultline}@db:5432/faultline
      # From your shell or .env, if you set them. Blank means the default.
      ADMIN_TOKEN: ${ADMIN_TOKEN:-}
      ALLOWED_ORIGINS: ${ALLOWED_ORIGINS:-}
      CONTRACTS: ${CONTRACTS:-}
      ERROR_INCLUDE_MESSAGE: ${ERROR_INCLUDE_MESSAGE:-}
      ERROR_INCLUDE_TRACE: ${ERROR_INCLUDE_TRACE:-}
      ERROR_WEBHOOK_URL: ${ERROR_WEBHOOK_URL:-}
      GALLERY: ${GALLERY:-}
      KEEP_ALIVE_TIMEOUT_MS: ${KEEP_ALIVE_TIMEOUT_MS:-}
      LOG_LEVEL: ${LOG_LEVEL:-}
      PUBLIC_URL: ${PUBLIC_URL:-}
      RATE_LIMIT_PER_MINUTE: ${RATE_LIMIT_PER_MINUTE:-}
      REQUEST_TIMEOUT_MS: ${REQUEST_TIMEOUT_MS:-}
      SEED_DEMO_DATA: ${SEED_DEMO_DATA:-}
      SUPPORT_EMAIL: ${SUPPORT_EMAIL:-}
      TRUST_PROXY: ${TRUST_PROXY:-}
    depends_on:
      db:
        condition: service_healthy
    healthcheck:
      test:
        - CMD
        - node
        - --eval
        - "fetch('http://127.0.0.1:3000/readyz').then((r) => process.exit(r.ok ? 0 : 1))"
      interval: 15s
      timeout: 8s
      start_period: 30s
    # Longer than a request may take, so that open ones can finish.
    stop_grace_period: 20s

  db:
    # With the Debian release, because another one may sort text differently from the stored indexes.
    image: postgres:17-trixie
    restart: unless-stopped
    environment:
      POSTGRES_USER: faultline
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:-faultline}
      POSTGRES_DB: faultline
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      # Over TCP: while the image sets itself up, a temporary server answers on the socket.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=faultline]
      interval: 2s
      timeout: 5s
      retries: 30

volumes:
  database:
