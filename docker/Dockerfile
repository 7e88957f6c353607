# Three images, built from the project's root:
#   docker build -f docker/Dockerfile --target api|worker-cpu|worker-cuda .
# scripts/check-docker replays these steps without Docker; it moves /opt/manywalks and /data.

FROM python:3.11.14-slim-bookworm AS base
ENV PATH=/opt/manywalks/venv/bin:$PATH \
    PIP_DISABLE_PIP_VERSION_CHECK=1 \
    PYTHONUNBUFFERED=1 \
    MANYWALKS_DATA_DIR=/data \
    NUMBA_CACHE_DIR=/opt/manywalks/kernels
RUN useradd --uid 10001 --user-group --create-home manywalks \
    && install -d -o manywalks -g manywalks /data /opt/manywalks/kernels
WORKDIR /opt/manywalks/source
RUN python -m venv /opt/manywalks/venv
# Dependencies come before the source, so that a change to the source does not fetch them again.
COPY pyproject.toml constraints.txt docker/requirements.py ./
ENTRYPOINT ["manywalks"]


FROM base AS api
RUN python requirements.py api > requirements.txt \
    && pip install --no-cache-dir -c constraints.txt -r requirements.txt
COPY . .
RUN pip install --no-cache-dir --no-deps .
USER 10001:10001
WORKDIR /data
ENV MANYWALKS_HOST=0.0.0.0 \
    MANYWALKS_PORT=8000
EXPOSE 8000
HEALTHCHECK --interval=10s --timeout=5s --start-period=30s \
    CMD ["python", "-I", "/opt/manywalks/source/docker/check_api.py"]
CMD ["api"]


FROM base AS worker-dependencies
RUN python requirements.py worker > requirements.txt \
    && pip install --no-cache-dir -c constraints.txt -r requirements.txt
HEALTHCHECK --interval=30s --timeout=10s --start-period=30s CMD ["manywalks", "health"]


FROM worker-dependencies AS worker-cpu
COPY . .
RUN pip install --no-cache-dir --no-deps .
USER 10001:10001
WORKDIR /data
RUN manywalks compile
CMD ["worker", "--device", "cpu"]


# Torch's wheels bring the CUDA libraries, and the NVIDIA Container Toolkit brings the driver.
FROM worker-dependencies AS worker-cuda
ARG PIP_EXTRA_INDEX_URL
RUN python requirements.py worker gpu > requirements.txt \
    && pip install --no-cache-dir -c constraints.txt -r requirements.txt
COPY . .
RUN pip install --no-cache-dir --no-deps .
USER 10001:10001
WORKDIR /data
RUN manywalks compile
ENV NVIDIA_DRIVER_CAPABILITIES=compute,utility
CMD ["worker", "--device", "cuda"]
