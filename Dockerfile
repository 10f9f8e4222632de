FROM node:22-bookworm-slim AS build
WORKDIR /app
COPY . .
RUN npm ci --no-audit --no-fund && npm prune --omit=dev --ignore-scripts

FROM node:22-bookworm-slim
RUN apt-get update \
  && apt-get install -y --no-install-recommends \
    python3 python3-matplotlib python3-numpy python3-scipy python3-sympy \
  && rm -rf /var/lib/apt/lists/* \
  && install -d -o node -g node /data
WORKDIR /app
COPY --from=build /app ./
RUN ln -s /app/bin/gradeline.js /usr/local/bin/gradeline

ENV NODE_ENV=production HOST=0.0.0.0 GRADELINE_DATA_DIR=/data
VOLUME /data
USER node
EXPOSE 3000
ENTRYPOINT ["gradeline"]
CMD ["serve"]
