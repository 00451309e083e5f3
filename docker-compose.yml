# A clinic network on one host. Copy deploy/example.env to .env first. See docs/deployment.md.
name: rehab

x-service: &service
  restart: unless-stopped
  logging:
    driver: local

x-rehab: &rehab
  <<: *service
  build: .
  init: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  networks: [default, data]
  environment:
    DATABASE_URL: postgres://rehab:${POSTGRES_PASSWORD:?Set it in .env}@postgres:5432/rehab
    REDIS_URL: redis://:${REDIS_PASSWORD:?Set it in .env}@redis:6379/0
    REHAB_SECRET_KEY: ${REHAB_SECRET_KEY:?Set it in .env}
    REHAB_HOSTS: ${REHAB_HOSTS:?Set it in .env}
    # Caddy's address changes. It is the only way in, and it overwrites the forwarded headers.
    REHAB_PROXIES: "*"
    REHAB_METRICS_TOKEN: ${REHAB_METRICS_TOKEN:-}
    EMAIL_URL: ${EMAIL_URL:-}
    EMAIL_FROM: ${EMAIL_FROM:-}
    REHAB_STUN_URLS: ${REHAB_STUN_URLS:-}
    REHAB_TURN_URLS: ${REHAB_TURN_URLS:-}
    REHAB_TURN_SECRET: ${REHAB_TURN_SECRET:?Set it in .env}
  depends_on:
    postgres: {condition: service_healthy}
    redis: {condition: service_healthy}

x-health: &health
  interval: 10s
  timeout: 8s
  retries: 3
  start_period: 3m

services:
  web:
    <<: *rehab
    # Each migrates as it starts, one at a time.
    command: [rehab, serve, --host, 0.0.0.0, --port, "8000", --no-setup-link]
    deploy:
      replicas: ${WEB_REPLICAS:-2}
    # The data folder holds the journal of revocations, which a restore needs.
    volumes: ["data:/data", "backups:/backups"]
    healthcheck:
      <<: *health
      test:
        - CMD
        - python
        - -c
        - import urllib.request as r; r.build_opener(r.ProxyHandler({})).open('http://127.0.0.1:8000/healthz')

  worker:
    <<: *rehab
    command: [rehab, worker, --queue, scoring, --processes, "${SCORING_PROCESSES:-2}"]
    stop_grace_period: 1m
    healthcheck:
      <<: *health
      test: [CMD, rehab, worker, --queue, scoring, --check]

  training:
    <<: *rehab
    command: [rehab, worker, --queue, training]
    # Between containers this decides who gets a busy core, and niceness does not. Others have 1024.
    cpu_shares: 64
    stop_grace_period: 3m
    healthcheck:
      <<: *health
      test: [CMD, rehab, worker, --queue, training, --check]

  scheduler:
    <<: *rehab
    command: [rehab, scheduler]
    healthcheck:
      <<: *health
      test: [CMD, rehab, scheduler, --check]

  postgres:
    <<: *service
    image: postgres:17
    # Errors and their statements quote rows, so it logs only its own news and fatal errors.
    command:
      - postgres
      - --log_min_messages=log
      - --log_min_error_statement=panic
      - --log_error_verbosity=terse
      - --max_connections=200
    environment:
      POSTGRES_USER: rehab
      POSTGRES_DB: rehab
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set it in .env}
    networks: [data]
    volumes: ["database:/var/lib/postgresql/data"]
    shm_size: 256mb
    stop_grace_period: 1m
    healthcheck:
      <<: *health
      # Over TCP, which the image's first, temporary server does not listen on.
      test: [CMD, pg_isready, --host, 127.0.0.1, --port, "5432", --username, rehab]

  redis:
    <<: *service
    image: redis:7
    # It holds nothing that must last.
    command: [redis-server, --save, "", --requirepass, "${REDIS_PASSWORD:?Set it in .env}"]
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?Set it in .env}
    networks: [data]
    healthcheck:
      <<: *health
      test: [CMD-SHELL, "redis-cli -p 6379 ping | grep -q PONG"]

  caddy:
    <<: *service
    image: caddy:2.11
    # The server takes host names with commas between them, which Caddy refuses.
    entrypoint: [sh, -c, 'REHAB_HOSTS=$$(echo "$$REHAB_HOSTS" | tr , " ") exec "$$@"', --]
    command: [caddy, run, --config, /etc/caddy/Caddyfile, --adapter, caddyfile]
    environment:
      REHAB_HOSTS: ${REHAB_HOSTS:?Set it in .env}
    ports: ["80:80", "443:443", "443:443/udp"]
    volumes: ["./deploy/Caddyfile:/etc/caddy/Caddyfile:ro", "certificates:/data"]
    depends_on: [web]
    healthcheck:
      <<: *health
      test: [CMD, wget, -q, -O, /dev/null, "http://127.0.0.1:2020/"]

  # For video visits. It has a network of its own, and none of the clinic's other secrets.
  coturn:
    <<: *service
    build: .
    init: true
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    command:
      - sh
      - -c
      - >-
        umask 077 && rehab relay-config > turnserver.conf &&
        exec turnserver -c ./turnserver.conf --pidfile turnserver.pid --db turndb
    environment:
      REHAB_HOSTS: ${REHAB_HOSTS:?Set it in .env}
      REHAB_TURN_SECRET: ${REHAB_TURN_SECRET:?Set it in .env}
    networks: [relay]
    # It relays only to itself, so its range of relay ports stays unpublished.
    ports: ["3478:3478", "3478:3478/udp"]
    healthcheck:
      <<: *health
      test: [CMD, python, -c, "import socket; socket.create_connection(('127.0.0.1', 3478), 5)"]

networks:
  relay:
  data:
    internal: true

volumes:
  database:
  data:
  backups:
  certificates:
