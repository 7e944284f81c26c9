FROM node:24-slim AS build
WORKDIR /app
COPY package.json package-lock.json ./
RUN npm ci --ignore-scripts
COPY tsconfig.json tsconfig.build.json prisma.config.ts ./
COPY scripts/build.js scripts/
COPY prisma prisma
COPY src src
RUN npm run build

FROM node:24-slim AS packages
WORKDIR /app
COPY package.json package-lock.json ./
# Prisma's client names its CLI and TypeScript as optional peers, so --omit=dev alone keeps them.
RUN npm ci --ignore-scripts --omit=dev --omit=optional

FROM node:24-slim
ENV NODE_ENV=production HOST=0.0.0.0
WORKDIR /app
# Files keep the modes that they have in the clone, where only their owner may be able to read them.
COPY --chown=1000:1000 package.json ./
COPY --from=packages /app/node_modules node_modules
COPY --from=build /app/dist dist
COPY --chown=1000:1000 prisma prisma
COPY --chown=1000:1000 views views
COPY --chown=1000:1000 public public
# The gallery shows the lines that threw and answered.
COPY --chown=1000:1000 src src
# For the embedded database, when the image is run with no DATABASE_URL.
RUN install -d -o 1000 -g 1000 data
USER 1000:1000
EXPOSE 3000
# Node itself is the first process, so that it receives SIGTERM.
CMD ["node", "dist/main.js"]
