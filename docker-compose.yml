# docker compose up --build                  Redis, the API on localhost:8000 and a CPU worker
# docker compose --profile gpu up --build    the same, and a worker on the first GPU
# Variables come from the shell or from .env: see docs/deployment.md.
name: manywalks

x-settings: &settings
  MANYWALKS_REDIS_URL: redis://:${REDIS_PASSWORD:-change-me}@redis:6379/0
  # A variable without a value is passed on only if it is set.
  MANYWALKS_STORAGE_URL:
  MANYWALKS_S3_ENDPOINT:
  MANYWALKS_THREADS:
  MANYWALKS_MAX_BODY_BYTES:
  MANYWALKS_MAX_UPLOAD_BYTES:
  MANYWALKS_MAX_RESULT_BYTES:
  MANYWALKS_MAX_MEMORY_BYTES:
  MANYWALKS_CACHE_BYTES:
  MANYWALKS_MAX_QUEUED_JOBS:
  MANYWALKS_MAX_QUEUED_JOBS_PER_USER:
  MANYWALKS_MAX_STORED_BYTES_PER_USER:
  MANYWALKS_MAX_ATTEMPTS:
  MANYWALKS_DEFAULT_TIMEOUT_SECONDS:
  MANYWALKS_MAX_TIMEOUT_SECONDS:
  MANYWALKS_RETENTION_SECONDS:
  MANYWALKS_LEASE_SECONDS:
  MANYWALKS_CHECKPOINT_SECONDS:
  MANYWALKS_LOG_LEVEL:
  AWS_ACCESS_KEY_ID:
  AWS_SECRET_ACCESS_KEY:
  AWS_SESSION_TOKEN:
  AWS_REGION:

x-service: &service
  init: true
  restart: unless-stopped
  # A worker uses this time to checkpoint its job and hand it back.
  stop_grace_period: 15s
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  environment: *settings
  volumes: ["data:/data"]
  depends_on:
    redis: { condition: service_healthy }

services:
  redis:
    image: redis:7.4.6-alpine
    restart: unless-stopped
    command:
      - redis-server
      - --appendonly
      - "yes"
      - --maxmemory-policy
      - noeviction
      - --requirepass
      - ${REDIS_PASSWORD:-change-me}
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:-change-me}
    volumes: ["redis:/data"]
    healthcheck:
      test: ["CMD-SHELL", "redis-cli ping | grep -q PONG"]
      interval: 2s
      timeout: 2s
      retries: 60

  api:
    <<: *service
    image: manywalks-api
    pull_policy: build
    build: { context: ., dockerfile: docker/Dockerfile, target: api }
    ports: ["${API_ADDRESS:-127.0.0.1}:${API_PORT:-8000}:8000"]
    environment:
      <<: *settings
      MANYWALKS_USERS:
      MANYWALKS_API_KEYS:
      MANYWALKS_ALLOWED_HOSTS:
      MANYWALKS_CORS_ORIGINS:
      # Open only while the port is published on this machine alone; see x-keys-before-network.
      MANYWALKS_ALLOW_OPEN_ACCESS: "true"

  worker-cpu:
    <<: *service
    image: manywalks-worker-cpu
    pull_policy: build
    build: { context: ., dockerfile: docker/Dockerfile, target: worker-cpu }

  worker-cuda:
    <<: *service
    profiles: [gpu]
    image: manywalks-worker-cuda
    pull_policy: build
    build: { context: ., dockerfile: docker/Dockerfile, target: worker-cuda }
    deploy:
      resources:
        reservations:
          devices:
            - { driver: nvidia, count: 1, capabilities: [gpu] }

volumes:
  data:
  redis:

x-keys-before-network: ${API_ADDRESS:+${MANYWALKS_USERS:-${MANYWALKS_API_KEYS:?set it or MANYWALKS_USERS before you set API_ADDRESS}}}
