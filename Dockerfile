ARG BASE_IMAGE=python:3.11-slim
FROM ${BASE_IMAGE}

ENV PYTHONUNBUFFERED=1 PIP_NO_CACHE_DIR=1 PATH=/opt/shipmodel/bin:$PATH
COPY requirements.txt /tmp/source/
RUN python3 -m venv /opt/shipmodel && pip install -r /tmp/source/requirements.txt
COPY . /tmp/source
RUN pip install --no-deps /tmp/source && rm -r /tmp/source \
    && useradd --uid 10001 --no-create-home shipmodel \
    && install -d -o shipmodel /data /inbox

ENV SHIPMODEL_DATA=/data SHIPMODEL_INBOX=/inbox SHIPMODEL_HOST=0.0.0.0 SHIPMODEL_PORT=8050
VOLUME /data
USER 10001
EXPOSE 8050
HEALTHCHECK --interval=30s --timeout=5s --start-period=20s \
    CMD ["python", "-c", "import os, urllib.request as r; r.build_opener(r.ProxyHandler({})).open('http://127.0.0.1:' + os.environ['SHIPMODEL_PORT'] + '/health', timeout=4)"]
CMD ["shipmodel", "serve"]
