# The full image has a compiler, for platforms on which a dependency has no wheel.
FROM python:3.11-bookworm AS build
WORKDIR /source
COPY . .
# pip applies the first to the build tools too before version 26.2, and the second from then on.
ENV PIP_CONSTRAINT=/source/constraints.txt PIP_BUILD_CONSTRAINT=/source/constraints.txt
RUN python -m venv /opt/rehab && /opt/rehab/bin/pip install --no-cache-dir .

FROM python:3.11-slim-bookworm
# Only the relay for video visits runs it.
RUN apt-get update && apt-get install -y --no-install-recommends coturn \
    && rm -rf /var/lib/apt/lists/*
RUN useradd --uid 10001 --user-group --create-home rehab \
    && install -d -o rehab -g rehab -m 700 /data /backups
COPY --from=build /opt/rehab /opt/rehab
# The packages belong to root, so Numba keeps its compiled loops in the user's home.
ENV PATH=/opt/rehab/bin:$PATH \
    PYTHONUNBUFFERED=1 \
    NUMBA_CACHE_DIR=/home/rehab/numba \
    REHAB_DATA_DIR=/data
USER 10001:10001
WORKDIR /home/rehab
RUN python -c "from motion.engine.warm_up import warm_up; warm_up()" \
    && python -c "from motion.figure.render import warm_up; warm_up()" \
    && python -c "from motion.gestures.warm_up import warm_up; warm_up()"
EXPOSE 8000
CMD ["rehab", "serve", "--host", "0.0.0.0", "--no-setup-link"]
