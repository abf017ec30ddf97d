FROM python:3.11-slim
ENV PYTHONUNBUFFERED=1
WORKDIR /srv

COPY pyproject.toml ./
COPY app ./app
RUN pip install --no-cache-dir .

USER nobody
EXPOSE 4021
CMD ["python", "-m", "app"]
