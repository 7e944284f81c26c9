import 'reflect-metadata';
import {
  BadRequestException,
  Body,
  Catch,
  Controller,
  Get,
  HttpException,
  Module,
  NotFoundException,
  Param,
  ParseIntPipe,
  Post,
  type ArgumentsHost,
  type ExceptionFilter,
  type PipeTransform,
} from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import type { Request, Response } from 'express';
import helmet from 'helmet';
import { Logger, LoggerModule } from 'nestjs-pino';
import * as shared from './shared.js';

type PostInput = Parameters<typeof shared.createPost>[0];

const validPost: PipeTransform = {
  transform(body: unknown): PostInput {
    const result = shared.postInput.safeParse(body);
    if (result.success) return result.data;
    throw new BadRequestException('Invalid body', { cause: shared.fieldErrors(result.error) });
  },
};

@Controller('api/posts')
class PostController {
  @Get(':id')
  async read(@Param('id', ParseIntPipe) id: number): Promise<object> {
    const post = await shared.findPost(id);
    if (!post) throw new NotFoundException(`Post not found with id : '${id}'`);
    return post;
  }

  @Post()
  create(@Body(validPost) input: PostInput): Promise<object> {
    return shared.createPost(input);
  }
}

@Catch(HttpException)
class ErrorFilter implements ExceptionFilter<HttpException> {
  catch(error: HttpException, host: ArgumentsHost): void {
    const http = host.switchToHttp();
    const status = error.getStatus();
    const body = shared.errorBody(
      status,
      error.message,
      http.getRequest<Request>().path,
      error.cause,
    );
    http.getResponse<Response>().status(status).json(body);
  }
}

@Module({ imports: [LoggerModule.forRoot()], controllers: [PostController] })
// eslint-disable-next-line @typescript-eslint/no-extraneous-class -- a Nest module is only its decorator
class AppModule {}

const app = await NestFactory.create(AppModule);
app.useLogger(app.get(Logger));
app.use(helmet(shared.helmetOptions)).useGlobalFilters(new ErrorFilter());
await app.listen(shared.port, shared.host);
