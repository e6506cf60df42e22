FROM python:3.11-slim-bookworm AS build
ENV PIP_NO_CACHE_DIR=1 PIP_DISABLE_PIP_VERSION_CHECK=1
WORKDIR /source
COPY . .
RUN python -m venv /opt/pliego && /opt/pliego/bin/pip install --constraint constraints.txt .

FROM python:3.11-slim-bookworm
RUN groupadd --gid 10001 pliego && useradd --uid 10001 --gid pliego --create-home pliego \
    && install -d -o pliego -g pliego -m 700 /var/lib/pliego
COPY --from=build /opt/pliego /opt/pliego
ENV PATH=/opt/pliego/bin:$PATH PLIEGO_HOME=/var/lib/pliego PYTHONUNBUFFERED=1
# numba keeps its compiled loops beside the code by default, where this user cannot write.
ENV NUMBA_CACHE_DIR=/var/lib/pliego/numba
USER 10001:10001
WORKDIR /home/pliego
VOLUME /var/lib/pliego
EXPOSE 8000
CMD ["pliego", "serve", "--host", "0.0.0.0", "--port", "8000"]
