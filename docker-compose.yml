# Needs a .env file with four secrets: see docs/deployment.md.
x-gradeline: &gradeline
  build: .
  init: true
  restart: unless-stopped
  stop_grace_period: 60s
  environment:
    DATABASE_URL: postgres://gradeline:${POSTGRES_PASSWORD:?set it in .env}@postgres/gradeline
    REDIS_URL: redis://:${REDIS_PASSWORD:?set it in .env}@redis
    GRADELINE_SECRET_KEY: ${GRADELINE_SECRET_KEY:?set it in .env}
    GRADELINE_ADMIN_TOKEN: ${GRADELINE_ADMIN_TOKEN:?set it in .env}
    PUBLIC_URL: ${PUBLIC_URL:-http://localhost:3000}
    GRADELINE_TRUSTED_PROXIES: ${GRADELINE_TRUSTED_PROXIES:-}
    GRADELINE_CALLBACK_ALLOW_CIDRS: ${GRADELINE_CALLBACK_ALLOW_CIDRS:-}
    GRADELINE_RETRY_SCHEDULE: ${GRADELINE_RETRY_SCHEDULE:-}
    GRADELINE_GRACE_SECONDS: ${GRADELINE_GRACE_SECONDS:-}
    GRADELINE_OUTAGE_SECONDS: ${GRADELINE_OUTAGE_SECONDS:-}
    GRADELINE_STALL_SECONDS: ${GRADELINE_STALL_SECONDS:-}
    GRADELINE_RETENTION_DAYS: ${GRADELINE_RETENTION_DAYS:-}
    GRADELINE_PYTHON: ${GRADELINE_PYTHON:-}
    GRADELINE_ALLOW_UNCONFINED: ${GRADELINE_ALLOW_UNCONFINED:-}
    GRADELINE_LOG_LEVEL: ${GRADELINE_LOG_LEVEL:-}
    HTTPS_PROXY: ${HTTPS_PROXY:-}
    HTTP_PROXY: ${HTTP_PROXY:-}
    NO_PROXY: ${NO_PROXY:-}
    https_proxy: ${https_proxy:-}
    http_proxy: ${http_proxy:-}
    no_proxy: ${no_proxy:-}
  depends_on:
    migrate: { condition: service_completed_successfully }
    redis: { condition: service_healthy }

services:
  postgres:
    image: postgres:17
    restart: unless-stopped
    command: [postgres, -c, max_connections=300]
    environment:
      POSTGRES_USER: gradeline
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      # Over TCP, because the image's first, temporary server listens on its socket alone.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=gradeline]
      interval: 2s
      retries: 30

  redis:
    image: redis:7
    restart: unless-stopped
    command:
      - redis-server
      - --appendonly
      - 'yes'
      - --maxmemory-policy
      - noeviction
      - --requirepass
      - ${REDIS_PASSWORD:?set it in .env}
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?set it in .env}
    volumes:
      - redis:/data
    healthcheck:
      test: [CMD-SHELL, redis-cli ping | grep -q PONG]
      interval: 2s
      retries: 30

  migrate:
    <<: *gradeline
    command: [migrate]
    restart: 'no'
    depends_on:
      postgres: { condition: service_healthy }

  api:
    <<: *gradeline
    command: [api]
    ports:
      - ${GRADELINE_BIND:-127.0.0.1:3000}:3000
    healthcheck:
      test:
        - CMD
        - node
        - -e
        - "fetch('http://127.0.0.1:3000/readyz').then((answer) => process.exit(answer.ok ? 0 : 1))"
      interval: 10s

  worker:
    <<: *gradeline
    command: [worker]

volumes:
  postgres:
  redis:
