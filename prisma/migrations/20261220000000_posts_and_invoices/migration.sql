CREATE TABLE "Post" (
    "id" SERIAL NOT NULL,
    "title" VARCHAR(200) COLLATE "und-x-icu" NOT NULL,
    "description" VARCHAR(500) COLLATE "und-x-icu" NOT NULL,
    "content" TEXT COLLATE "und-x-icu" NOT NULL,
    "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "updatedAt" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "Post_pkey" PRIMARY KEY ("id")
);

CREATE UNIQUE INDEX "Post_title_key" ON "Post"("title");
CREATE INDEX "Post_createdAt_idx" ON "Post"("createdAt");
CREATE INDEX "Post_updatedAt_idx" ON "Post"("updatedAt");

CREATE TYPE "InvoiceStatus" AS ENUM ('OPEN', 'PAID', 'VOID');

CREATE TABLE "Invoice" (
    "id" SERIAL NOT NULL,
    "name" VARCHAR(200) COLLATE "und-x-icu" NOT NULL,
    "number" VARCHAR(40) COLLATE "und-x-icu" NOT NULL,
    "amount" DECIMAL(12,2) NOT NULL,
    "dueDate" DATE,
    "status" "InvoiceStatus" NOT NULL DEFAULT 'OPEN',
    "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "updatedAt" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "Invoice_pkey" PRIMARY KEY ("id"),
    CONSTRAINT "Invoice_amount_check" CHECK ("amount" > 0)
);

CREATE UNIQUE INDEX "Invoice_number_key" ON "Invoice"("number");
