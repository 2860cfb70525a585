# Build from the repository's root: docker build -f deploy/Dockerfile -t wikiflow .
FROM node:20.20-bookworm-slim AS build
WORKDIR /app
COPY . .
RUN npm ci --ignore-scripts && npm run build && npm prune --omit=dev --ignore-scripts

FROM node:20.20-bookworm-slim
WORKDIR /app
COPY --from=build /app/package.json /app/dbt_project.yml ./
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/dist dist
COPY --from=build /app/models models
COPY --from=build /app/macros macros
COPY --from=build /app/seeds seeds
COPY --from=build /app/tests/data tests/data
RUN ln -s /app/dist/cli/bin.cjs /usr/local/bin/wikiflow && install -d -o node -g node /data
ENV WIKIFLOW_DATABASE=/data/wikiflow.duckdb
VOLUME /data
# The image's user `node`. Kubernetes can tell that it is not root only from a number.
USER 1000:1000
EXPOSE 8080
ENTRYPOINT ["wikiflow"]
# It refuses to start without WIKIFLOW_API_TOKEN, unless --public is added.
CMD ["up", "--host", "0.0.0.0", "--port", "8080"]
