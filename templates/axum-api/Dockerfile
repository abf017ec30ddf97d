FROM rust:1-bookworm AS build
WORKDIR /app
COPY Cargo.* ./
COPY src ./src
RUN cargo build --release

FROM debian:bookworm-slim
RUN apt-get update \
    && apt-get install --yes --no-install-recommends ca-certificates \
    && rm -rf /var/lib/apt/lists/*
WORKDIR /app
COPY --from=build /app/target/release/server ./
COPY migrations ./migrations
{%- if database == "sqlite" %}

RUN install -d -o nobody /data
VOLUME /data
ENV DATABASE_URL=sqlite:/data/payments.db
{%- endif %}

USER nobody
EXPOSE 4021
CMD ["./server"]
