ALTER TABLE "Post" ADD COLUMN "revision" INTEGER NOT NULL DEFAULT 1;
ALTER TABLE "Invoice" ADD COLUMN "revision" INTEGER NOT NULL DEFAULT 1;

CREATE TABLE "IdempotencyKey" (
    "key" TEXT COLLATE "und-x-icu" NOT NULL,
    "fingerprint" TEXT COLLATE "und-x-icu" NOT NULL,
    "outcome" TEXT COLLATE "und-x-icu" NOT NULL,
    "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "IdempotencyKey_pkey" PRIMARY KEY ("key")
);

CREATE INDEX "IdempotencyKey_createdAt_idx" ON "IdempotencyKey"("createdAt");
