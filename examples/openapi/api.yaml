openapi: 3.1.0
info: { title: Users, version: '1' }
paths:
  /users:
    post:
      requestBody:
        required: true
        content:
          application/json:
            schema: { type: object, required: [name], properties: { name: { type: string } } }
      responses:
        201: { $ref: '#/components/responses/User' }
        4XX: { $ref: '#/components/responses/Problem' }
  /users/{id}:
    parameters: [{ name: id, in: path, required: true, schema: { type: integer } }]
    get:
      responses:
        200: { $ref: '#/components/responses/User' }
        404: { $ref: '#/components/responses/Problem' }
    delete:
      responses:
        204: { description: Deleted }
        default: { $ref: '#/components/responses/Problem' }
components:
  responses:
    User:
      description: A user
      content:
        application/json:
          schema:
            type: object
            required: [id, name]
            properties: { id: { type: integer }, name: { type: string } }
    Problem:
      description: What went wrong
      content:
        application/problem+json:
          schema: { type: object, required: [reason], properties: { reason: { type: string } } }
