// Without validatorUrl: null, Swagger UI sends the address of the schema to an online validator.
SwaggerUIBundle({ url: "/openapi.json", dom_id: "#swagger", validatorUrl: null, deepLinking: true });
