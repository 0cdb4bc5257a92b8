openapi: 3.1.0
info:
  title: Plant nursery
  version: 1.0.0
tags:
  - name: Plants
paths:
  /plants:
    get:
      operationId: listPlants
      summary: List the plants
      tags: [Plants]
      parameters:
        - name: light
          in: query
          explode: false
          schema:
            type: array
            items: { $ref: '#/components/schemas/Light' }
      responses:
        200:
          description: The plants that take one of the given lights, or all of them
          content:
            application/json:
              schema:
                type: array
                items: { $ref: '#/components/schemas/Plant' }
    post:
      operationId: addPlant
      summary: Add a plant
      tags: [Plants]
      security:
        - staffKey: []
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: '#/components/schemas/Plant' }
      responses:
        201:
          description: The new plant
          content:
            application/json:
              schema: { $ref: '#/components/schemas/Plant' }
  /plants/{plant-id}:
    get:
      operationId: readPlant
      summary: Read one plant
      tags: [Plants]
      parameters:
        - { name: plant-id, in: path, required: true, schema: { type: integer, minimum: 1 } }
      responses:
        200:
          description: The plant
          content:
            application/json:
              schema: { $ref: '#/components/schemas/Plant' }
        404:
          description: No such plant
          content:
            application/json:
              schema:
                type: object
                required: [message]
                properties:
                  message: { type: string }
  /forecast:
    get:
      operationId: readForecast
      summary: Not written yet, so answered from its example
      responses:
        200:
          description: Tonight's weather
          content:
            application/json:
              schema:
                type: object
                required: [frost]
                properties:
                  frost: { type: boolean }
              example: { frost: false }
components:
  securitySchemes:
    staffKey: { type: apiKey, in: header, name: X-Staff-Key }
  schemas:
    Light:
      type: string
      enum: [sun, half-shade, shade]
    Plant:
      type: object
      required: [id, name, light]
      properties:
        id: { type: integer, readOnly: true }
        name: { type: string, minLength: 1, examples: [Lavender] }
        light: { $ref: '#/components/schemas/Light' }
        supplierPrice: { type: number, minimum: 0, writeOnly: true }
