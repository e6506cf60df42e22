# docker compose up --build --detach
# docker compose exec web pliego user NAME --role admin

x-pliego: &pliego
  build: .
  init: true
  restart: unless-stopped
  # Optional settings pass through from the shell or from .env. Blank means the default.
  environment:
    DATABASE_URL: postgresql://pliego@postgres/pliego
    DATABASE_PASSWORD_FILE: /secrets/database-password
    REDIS_URL: redis://redis:6379/0
    PLIEGO_SECRET_KEY: ${PLIEGO_SECRET_KEY:-}
    PLIEGO_ALLOWED_HOSTS: ${PLIEGO_ALLOWED_HOSTS:-}
    PLIEGO_BEHIND_TLS: ${PLIEGO_BEHIND_TLS:-}
    PLIEGO_PROXIES: ${PLIEGO_PROXIES:-}
    PLIEGO_LOGIN_ATTEMPTS: ${PLIEGO_LOGIN_ATTEMPTS:-}
    PLIEGO_LOGIN_RATE: ${PLIEGO_LOGIN_RATE:-}
    PLIEGO_TOKEN_RATE: ${PLIEGO_TOKEN_RATE:-}
    PLIEGO_SESSION_HOURS: ${PLIEGO_SESSION_HOURS:-}
    PLIEGO_IDLE_MINUTES: ${PLIEGO_IDLE_MINUTES:-}
    PLIEGO_LOG_FORMAT: ${PLIEGO_LOG_FORMAT:-}
    PLIEGO_LOG_LEVEL: ${PLIEGO_LOG_LEVEL:-}
    PLIEGO_METRICS_TOKEN: ${PLIEGO_METRICS_TOKEN:-}
    PLIEGO_MAX_UPLOAD_BYTES: ${PLIEGO_MAX_UPLOAD_BYTES:-}
    PLIEGO_MAX_UNPACKED_BYTES: ${PLIEGO_MAX_UNPACKED_BYTES:-}
    PLIEGO_MAX_BUSES: ${PLIEGO_MAX_BUSES:-}
    PLIEGO_MAX_LINES: ${PLIEGO_MAX_LINES:-}
    PLIEGO_MAX_SCENARIOS: ${PLIEGO_MAX_SCENARIOS:-}
    PLIEGO_MAX_YEARS: ${PLIEGO_MAX_YEARS:-}
    PLIEGO_MAX_DISPATCH_VALUES: ${PLIEGO_MAX_DISPATCH_VALUES:-}
    PLIEGO_MAX_CELLS: ${PLIEGO_MAX_CELLS:-}
    PLIEGO_MAX_RUN_SECONDS: ${PLIEGO_MAX_RUN_SECONDS:-}
    PLIEGO_MAX_RUN_MEMORY_BYTES: ${PLIEGO_MAX_RUN_MEMORY_BYTES:-}
    PLIEGO_SILENCE_SECONDS: ${PLIEGO_SILENCE_SECONDS:-}
    PLIEGO_REPORT_ROWS_AT_ONCE: ${PLIEGO_REPORT_ROWS_AT_ONCE:-}
  volumes:
    - home:/var/lib/pliego
    - secrets:/secrets:ro
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  logging:
    driver: json-file
    options: { max-size: 20m, max-file: "5" }

services:
  web:
    <<: *pliego
    ports:
      - "127.0.0.1:${PORT:-8000}:8000"
    networks: [default, backend]
    depends_on:
      postgres: { condition: service_healthy }
      redis: { condition: service_healthy }
    # Not /readyz, which needs a worker: the workers wait for this check.
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as r; r.build_opener(r.ProxyHandler({})).open('http://127.0.0.1:8000/healthz', timeout=5)"]
      interval: 10s
      timeout: 10s
      start_period: 60s

  worker:
    <<: *pliego
    command: [pliego, worker]
    # Pages come first when the cores are all busy. The other containers have 1024.
    cpu_shares: 128
    networks: [backend]
    depends_on:
      web: { condition: service_healthy }
    # Time to finish the run in hand. One that takes longer is started again by the next worker.
    stop_grace_period: 1m
    healthcheck:
      test: [CMD-SHELL, 'celery --broker "$$REDIS_URL" inspect ping --timeout 3 | grep -q "@$$(hostname): OK"']
      interval: 60s
      timeout: 20s
      start_period: 30s

  postgres:
    image: postgres:15-bookworm
    restart: unless-stopped
    environment:
      POSTGRES_USER: pliego
      POSTGRES_PASSWORD_FILE: /secrets/database-password
    volumes:
      - database:/var/lib/postgresql/data
      - secrets:/secrets:ro
    networks: [backend]
    depends_on:
      secrets: { condition: service_completed_successfully }
    healthcheck:
      # Over TCP, because the server that first sets up the database answers on the socket alone.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, pliego]
      interval: 5s
      timeout: 5s
      start_period: 60s

  # It keeps nothing on disk: the database knows each run's state, and a lost message is sent again.
  redis:
    image: redis:7.2-bookworm
    restart: unless-stopped
    command: [redis-server, --save, "", --appendonly, "no"]
    networks: [backend]
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 5s
      timeout: 5s

  # Generates the database password at the first start, and exits.
  secrets:
    image: postgres:15-bookworm
    network_mode: none
    working_dir: /secrets
    entrypoint:
      - sh
      - -ec
      - test -s database-password || { head -c 33 /dev/urandom | base64 > draft; chmod 444 draft; mv draft database-password; }
    volumes:
      - secrets:/secrets

networks:
  backend:
    internal: true

volumes:
  database:
  home:
  secrets:
